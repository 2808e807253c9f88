import { type Column, readColumns } from './columns.js';
import type { Faults } from './faults.js';
import type { Advise, Notation } from './notation.js';
import { type DecimalMark, findDecimalMark, looksNumeric } from './numbers.js';
import { readSheet, type Sheet } from './sheet.js';
import { findStamps, readStamps } from './stamps.js';
import { readTimes } from './times.js';

/** All of a table but its values. */
export interface Outline {
  readonly sheet: Sheet;
  readonly signals: readonly Column[];
  readonly mark: DecimalMark;
  /** Of each row, in seconds. */
  readonly times: readonly number[];
  /** As written, if the times are date-time stamps. */
  readonly firstStamp?: string;
}

/** It stands only if no fault was added. */
export function readOutline(text: string, notation: Notation, faults: Faults, advise: Advise): Outline {
  const sheet = readSheet(text, notation, faults, advise);
  if (sheet.rows.length === 0) faults.throwIfAny();
  const columns = readColumns(sheet, notation, faults);
  const { time, signals } = columns;
  const [{ line, cells }, second] = sheet.rows;
  if (second && !/\d/.test(cells[time.index]) && !cells.some(looksNumeric)) {
    const remedy = 'If it holds units, move them into the header, as in "P [kW]".';
    faults.stop(`this row has no time and no number. ${remedy}`, line);
  }
  const mark = notation.decimal ?? findDecimalMark(sheet, faults, advise);
  const stamps = findStamps(sheet, columns);
  if (stamps) {
    const times = readStamps(stamps, columns, notation, faults, advise);
    return { sheet, signals, mark, times, firstStamp: stamps[0].text };
  }
  if (notation.origin !== undefined) {
    const message = 'an origin is given, but the times are numbers. Leave it out, or write dates.';
    faults.add(message, sheet.header.line, time.index + 1);
  }
  return { sheet, signals, mark, times: readTimes(sheet, time, mark, faults) };
}
