import type { Value } from '../../values/value.js';

/** Two numbers agree if they are at most `absolute + relative × the larger magnitude` apart. */
export interface Tolerance {
  readonly absolute: number;
  readonly relative: number;
}

export interface Deviation {
  /** The distance of the numbers furthest apart. It is infinite where values differ in anything else. */
  readonly size: number;
  readonly isTolerated: boolean;
}

export const NONE: Deviation = { size: 0, isTolerated: true };
export const UNLIKE: Deviation = { size: Infinity, isTolerated: false };

/** Any deviation beyond the tolerance is worse than any within it. */
export function isWorse(one: Deviation, other: Deviation): boolean {
  return one.isTolerated === other.isTolerated ? one.size > other.size : other.isTolerated;
}

/** NaN equals NaN. Arrays and objects are compared part by part. Undefined stands for no value. */
export function deviationOf(a: Value | undefined, b: Value | undefined, tolerance: Tolerance): Deviation {
  if (a === b || Object.is(a, b)) return NONE;
  if (isNumeric(a) && isNumeric(b)) return betweenNumbers(a, b, tolerance);
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return UNLIKE;
  if (a instanceof Uint8Array || b instanceof Uint8Array)
    return a instanceof Uint8Array && b instanceof Uint8Array && Buffer.compare(a, b) === 0 ? NONE : UNLIKE;
  if (Array.isArray(a) !== Array.isArray(b) || Object.keys(a).length !== Object.keys(b).length) return UNLIKE;
  let worst = NONE;
  for (const [key, part] of Object.entries(a)) {
    const deviation = deviationOf(part, (b as Record<string, Value>)[key], tolerance);
    if (isWorse(deviation, worst)) worst = deviation;
  }
  return worst;
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

function betweenNumbers(
  a: number | bigint,
  b: number | bigint,
  { absolute, relative }: Tolerance,
): Deviation {
  const [x, y] = [Number(a), Number(b)];
  if (!Number.isFinite(x) || !Number.isFinite(y)) return UNLIKE;
  const needsAllDigits = (x !== a || y !== b) && Number.isInteger(x) && Number.isInteger(y);
  const size = Math.abs(needsAllDigits ? Number(BigInt(a) - BigInt(b)) : x - y);
  return { size, isTolerated: size <= absolute + relative * Math.max(Math.abs(x), Math.abs(y)) };
}
