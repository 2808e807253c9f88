/** Each unit as a multiplier and a power of ten, which is applied to the digits to keep `1.1ms` exact. */
const UNITS = new Map<string, readonly [number, number]>([
  ['ps', [1, -12]],
  ['ns', [1, -9]],
  ['us', [1, -6]],
  ['µs', [1, -6]],
  ['μs', [1, -6]],
  ['ms', [1, -3]],
  ['s', [1, 0]],
  ['', [1, 0]],
  ['min', [60, 0]],
  ['h', [3600, 0]],
  ['d', [86_400, 0]],
]);

const AMOUNT = /([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[eE]([+-]?\d+))?(?:\s*\/\s*(\d+))?/;

/** It has no flags, so that it can also be the pattern of a JSON Schema. */
export const DURATION = new RegExp(
  `^\\s*${AMOUNT.source}(?:\\s*(${[...UNITS.keys()].filter(Boolean).join('|')}))?\\s*$`,
);

/** The seconds in `20us`, `1.5 ms`, `1/60 s`, `10min`, `2h` or `365d`; undefined for any other text. */
export function parseDuration(text: string): number | undefined {
  const match = DURATION.exec(text);
  const unit = match && UNITS.get(match[4] ?? '');
  if (!match || !unit) return undefined;
  const [, digits, exponent = '0', divisor = '1'] = match;
  const seconds = (Number(`${digits}e${Number(exponent) + unit[1]}`) * unit[0]) / Number(divisor);
  return Number.isFinite(seconds) ? seconds : undefined;
}
