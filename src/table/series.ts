import { readColumns } from './columns.js';
import { Faults } from './faults.js';
import { type DecimalMark, findDecimalMark } from './numbers.js';
import { readSheet } from './sheet.js';
import { readSignal, type Signal } from './signals.js';
import { readTimes } from './times.js';

export interface Series {
  /** Seconds, at least one, never decreasing. */
  readonly times: readonly number[];
  readonly signals: readonly Signal[];
}

export interface Notation {
  readonly units: Readonly<Record<string, string>>;
  readonly decimal?: DecimalMark;
}

/** Reads the text of a CSV file. Throws an `InputError` that lists its faults. */
export function readSeries(text: string, file: string, { units, decimal }: Notation): Series {
  const faults = new Faults(file);
  const sheet = readSheet(text, faults);
  const columns = readColumns(sheet, units, faults);
  const mark = decimal ?? findDecimalMark(sheet, faults, (it) => `give the agent decimal: "${it}"`);
  const times = readTimes(sheet, columns.time, mark, faults);
  const signals = columns.signals.map((column) => readSignal(sheet.rows, column, mark, faults));
  faults.throwIfAny();
  return { times, signals };
}
