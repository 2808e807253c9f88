const TIME_UNITS = [
  ['d', 86_400, 5],
  ['h', 3600, 5],
  ['min', 60, 20],
  ['s', 1, 1],
  ['ms', 1e-3, 1],
  ['µs', 1e-6, 1],
  ['ns', 1e-9, 0],
] as const;

export interface TimeUnit {
  readonly name: string;
  readonly seconds: number;
}

/** The unit in which times up to this read best. */
export function timeUnitFor(seconds: number): TimeUnit {
  const [name, size] =
    TIME_UNITS.find(([, one, least]) => (Math.abs(seconds) || 1) >= one * least) ?? TIME_UNITS[3];
  return { name, seconds: size };
}

export function showNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) >= 1e7 ? rounded.toExponential().replace('+', '') : String(rounded);
}

export function showTime(seconds: number, digits = 4, unit = timeUnitFor(seconds)): string {
  return `${showNumber(seconds / unit.seconds, digits)} ${unit.name}`;
}

export function shorten(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}
