import type { Faults } from './faults.js';
import type { Advise } from './notation.js';
import type { Sheet } from './sheet.js';

export type DecimalMark = '.' | ',';

const PLAIN = /^[+\-−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;

/** A number whose mark could as well separate thousands. */
const TWO_FACED = /^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$/;

/** A number as a spreadsheet shows it: `1,234.5`, `12 %`, `$3`, `(4)`, `5 kW`. */
const FORMATTED = /^[(+\-−\p{Sc}\s]*\d+(?:[.,'’\s]\d{3})*(?:[.,]\d+)?(?:\s*[%\p{Sc})-]|\s+[\p{L}°/]{1,4})?$/u;

/** Whether the cell is meant as a number, even if `readNumber` refuses it. */
export function looksNumeric(cell: string): boolean {
  return PLAIN.test(cell) || FORMATTED.test(cell);
}

/** The finite number in a cell, if it is written plainly with this mark. */
export function readNumber(cell: string, mark: DecimalMark): number | undefined {
  if (!PLAIN.test(cell) || cell.includes(mark === '.' ? ',' : '.')) return undefined;
  const value = Number(cell.replace(',', '.').replace('−', '-'));
  return Number.isFinite(value) ? value : undefined;
}

/** What to do about a cell that `readNumber` refused. */
export function numberRemedy(cell: string, mark: DecimalMark): string {
  if (cell === '') return 'Fill it in, or remove the row.';
  if (!looksNumeric(cell)) return 'Write a number.';
  if (!PLAIN.test(cell)) return 'Write it plainly, with no thousands separator, unit or symbol.';
  return `Write it plainly, with "${mark}" as the decimal mark and no thousands separator, unit or symbol.`;
}

/**
 * The decimal mark of the whole file, from the first number that settles it. Where none does, `1.234` between
 * commas is a fraction, and any other such number is refused.
 */
export function findDecimalMark({ delimiter, rows }: Sheet, faults: Faults, advise: Advise): DecimalMark {
  let doubt: { cell: string; line: number; column: number } | undefined;
  for (const { line, cells } of rows) {
    for (const [index, cell] of cells.entries()) {
      const mark = cell.includes(',') ? ',' : '.';
      if (!cell.includes(mark) || !PLAIN.test(cell)) continue;
      if (!TWO_FACED.test(cell) || (mark === '.' && delimiter === ',')) return mark;
      doubt ??= { cell, line, column: index + 1 };
    }
  }
  if (!doubt) return '.';
  const { cell, line, column } = doubt;
  return faults.stop(
    `"${cell}" could be ${cell.replace(',', '.')} or ${cell.replace(/[.,]/, '')}. If it is a fraction, ` +
      `${advise('decimal', cell.includes(',') ? '","' : '"."')}. If not, remove the thousands separators.`,
    line,
    column,
  );
}
