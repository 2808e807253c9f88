import type { Port } from '../values/port.js';
import type { Tick, Timeline } from '../values/time.js';
import type { Value } from '../values/value.js';
import type { RowSink } from './row-file.js';

/** From here on, JavaScript writes a number with an exponent. */
const EXPONENT_FROM = 1e21;

/** Lays out an observer's values as rows. Ports are named by their reference, such as `plant.y`. */
export interface Format {
  /** Takes values in tag order. */
  record(time: Tick, microstep: number, port: number, value: Value): void;
  /** No more values come for this tick. */
  endTick(time: Tick): void;
}

export type FormatClass = new (ports: readonly Port[], timeline: Timeline, sink: RowSink) => Format;

export function hex(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('hex');
}

/**
 * The shortest form that reads back as the same float. Beyond 2^53 that may end in zeros that stand for other
 * digits, which a reader of integers would take at their word, so there it is the number's own digits.
 */
export function numberToText(value: number): string {
  const size = Math.abs(value);
  return String(size > Number.MAX_SAFE_INTEGER && size < EXPONENT_FROM ? BigInt(value) : value);
}

/** JSON that loses nothing: big integers keep their digits, bytes are hex, and NaN and infinities are strings. */
export function valueToJson(value: Value): string {
  if (typeof value === 'number') return Number.isFinite(value) ? numberToText(value) : `"${value}"`;
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Uint8Array) return `"${hex(value)}"`;
  if (Array.isArray(value)) return `[${value.map(valueToJson).join(',')}]`;
  const fields = Object.entries(value).map(
    ([field, item]) => `${JSON.stringify(field)}:${valueToJson(item)}`,
  );
  return `{${fields.join(',')}}`;
}
