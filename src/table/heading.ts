/** A column's name, and the unit written after it. */
export interface Heading {
  readonly name: string;
  readonly unit?: string;
}

/** `frame[1]` and `der(x)` are names, so a unit is no index, and in parentheses it follows a space. */
const WITH_UNIT = [/^(.*\S)\s*\[(?![\d,\s]*\])([^[\]]+)\]$/, /^(.*\S)\s+\(([^()]+)\)$/, /^(time)\((.+)\)$/i];

/** Reads `P`, `P [kW]` or `P (kW)`. */
export function readHeading(cell: string): Heading {
  for (const form of WITH_UNIT) {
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
