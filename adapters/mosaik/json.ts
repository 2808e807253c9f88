import { randomUUID } from 'node:crypto';

/** A number that Python would not take for an integer, even when it is whole. */
export class Float {
  constructor(readonly value: number) {}
}

/** JSON as Python writes it, with bare `NaN` and `Infinity`. A `Map` is an object, and bytes are a list. */
export function encode(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  if (value instanceof Float) return String(value.value).replace(/^-?\d+$/, '$&.0');
  if (Array.isArray(value) || value instanceof Uint8Array) return `[${Array.from(value, encode).join(',')}]`;
  const fields = value instanceof Map ? [...value] : Object.entries(value);
  return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${encode(field)}`).join(',')}}`;
}

/** What `JSON.parse` would refuse or round. */
const UNUSUAL = /NaN|-?Infinity|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/;
const STRING_OR_UNUSUAL = new RegExp(String.raw`"[^"\\]*(?:\\.[^"\\]*)*"|${UNUSUAL.source}`, 'g');
/** Such numbers pass through the parser as strings with this prefix, which no simulator can have sent. */
const MARK = randomUUID();

/** Reads Python's JSON. An integer that only 64 bits hold becomes a `bigint`. Throws `SyntaxError`. */
export function decode(text: string): unknown {
  if (!UNUSUAL.test(text)) return JSON.parse(text);
  const marked = text.replace(STRING_OR_UNUSUAL, (token) => (token[0] === '"' ? token : `"${MARK}${token}"`));
  return JSON.parse(marked, (_, value) =>
    typeof value === 'string' && value.startsWith(MARK) ? numberOf(value.slice(MARK.length)) : value,
  );
}

function numberOf(token: string): number | bigint {
  const number = Number(token);
  if (!Number.isFinite(number) || Number.isSafeInteger(number)) return number;
  const exact = BigInt(token);
  return exact >= -(2n ** 63n) && exact < 2n ** 64n ? exact : number;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
