import { showValue } from '../values/value.js';
import { DATE_ORDERS, type DateOrder, parseIsoStamp } from './date-time.js';
import type { TimeColumns } from './heading.js';
import type { DecimalMark } from './numbers.js';
import { findZone } from './zone.js';

/** What a table may leave open. */
export interface Notation extends TimeColumns {
  /** By column. */
  readonly units?: Readonly<Record<string, string>>;
  readonly decimal?: DecimalMark;
  /** The code page of a file that is not Unicode, such as `windows-1251`. */
  readonly encoding?: string;
  /** The order of day, month and year. */
  readonly dateOrder?: DateOrder;
  /** The zone of stamps that state none: `Europe/Berlin`, `UTC` or `+01:00`. */
  readonly timeZone?: string;
  /** The date and time that is simulated time 0, such as `2024-03-01 00:00`. Default: the first row's. */
  readonly origin?: string;
}

export const NOTATION_OPTIONS = [
  'timeColumn',
  'dateColumn',
  'decimal',
  'encoding',
  'dateOrder',
  'timeZone',
  'origin',
] as const;
type Option = (typeof NOTATION_OPTIONS)[number];

/** Says how the user sets an option, which is a key for an agent and a flag for a command. */
export type Advise = (option: Option, value: string) => string;

const RULES: Record<Option, readonly [holds: (value: string) => unknown, remedy: string]> = {
  timeColumn: [Boolean, "Write the column's name."],
  dateColumn: [Boolean, "Write the column's name."],
  decimal: [(mark) => mark === '.' || mark === ',', 'Write "." or ",".'],
  encoding: [isEncoding, 'Write a known encoding, such as utf-8, windows-1251 or shift_jis.'],
  dateOrder: [(order) => DATE_ORDERS.includes(order as DateOrder), 'Write dmy, mdy or ymd.'],
  timeZone: [findZone, 'Write a zone such as Europe/Berlin, UTC or +01:00.'],
  origin: [parseIsoStamp, 'Write the year first, as in 2024-03-01 12:00 or 2024-03-01T12:00+01:00.'],
};

/** The options that are wrong. Each message is a predicate, whose subject is the option. */
export function checkNotation(notation: Notation): { option: Option; message: string }[] {
  return NOTATION_OPTIONS.flatMap((option) => {
    const [value, [holds, remedy]] = [notation[option], RULES[option]];
    if (value === undefined || (typeof value === 'string' && holds(value))) return [];
    return { option, message: `cannot be ${showValue(value)}. ${remedy}` };
  });
}

function isEncoding(label: string): boolean {
  try {
    new TextDecoder(label);
    return true;
  } catch {
    return false;
  }
}
