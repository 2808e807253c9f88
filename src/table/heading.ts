/** A column's name, and the unit written after it. */
export interface Heading {
  readonly name: string;
  readonly unit?: string;
}

/** `frame[1]` and `der(x)` are names, so a unit is no index, and in parentheses it follows a space. */
const WITH_UNIT = [
  /^(.*\S)\s*\[(?![\d,\s]*\])([^[\]]+)\]$/,
  /^(.*\S)\s+\(([^()]+)\)$/,
  /^(.*\S)\s*（([^（）]+)）$/,
  /^(time|timestamp)\((.+)\)$/i,
];

/** The forms above are slow on a long cell, which is no name with a unit anyway. */
const LONGEST = 1000;

/** Reads `P`, `P [kW]` or `P (kW)`. */
export function readHeading(cell: string): Heading {
  for (const form of cell.length > LONGEST ? [] : WITH_UNIT) {
    const match = form.exec(cell);
    if (!match) continue;
    const unit = match[2].trim();
    return { name: match[1], unit: unit === '-' ? undefined : unit };
  }
  return { name: cell };
}

export function isTime(name: string): boolean {
  return /^time$/i.test(name);
}

/** A `stamp` gives the time in a table that has no `time`. So does a `date`, if there is nothing else. */
export type Role = 'time' | 'stamp' | 'date';

/** The names of the columns that give the time, where they are not the usual ones. */
export interface TimeColumns {
  /** It has numbers, dates with times, or the times of day that go with the dates of `dateColumn`. */
  readonly timeColumn?: string;
  readonly dateColumn?: string;
}

/** What a column can tell of the time, by its cell in the header. */
export function roleOf(cell: string, { timeColumn, dateColumn }: TimeColumns): Role | undefined {
  const { name } = readHeading(cell);
  const is = (given: string | undefined): boolean =>
    given !== undefined && [name, cell].some((it) => it.normalize() === given.normalize());
  if (is(timeColumn)) return 'time';
  if (is(dateColumn) || (dateColumn === undefined && /^date$/i.test(name))) return 'date';
  if (timeColumn !== undefined) return undefined;
  if (isTime(name)) return 'time';
  return /^(?:time[ _]?stamp|date[ _/-]?time)$/i.test(name) ? 'stamp' : undefined;
}
