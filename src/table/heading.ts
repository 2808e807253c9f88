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

export function isTime({ name }: Heading): boolean {
  return name.toLowerCase() === 'time';
}

export function isDate({ name }: Heading): boolean {
  return name.toLowerCase() === 'date';
}

/** Whether the column gives the time in a table that has none named `time`. */
export function isStamp({ name }: Heading): boolean {
  return /^(?:time[ _]?stamp|date(?:[ _/-]?time)?)$/i.test(name);
}
