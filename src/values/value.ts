import { inspect } from 'node:util';
import { elementType, isArrayType, type PortType, type ScalarType } from './port.js';

/** What a port can carry: plain data, which means the same in one thread and across a network. */
export type Value =
  null | boolean | number | bigint | string | Uint8Array | Value[] | { [field: string]: Value };

/** Returns a private copy of a value of some type, or throws a `TypeError` that says why it is not one. */
export type Admit = (value: unknown) => Value;

const MAX_DEPTH = 100;
const MAX_VALUE_BYTES = 32 * 2 ** 20;
const WORD_BYTES = 8;

export function showValue(value: unknown): string {
  return inspect(value, { depth: 1, maxArrayLength: 5, maxStringLength: 60, breakLength: Infinity });
}

/**
 * A deep copy in the form the value would have after crossing the wire: -0 is 0, strings are well formed,
 * typed arrays other than bytes are arrays, and undefined fields are gone. Agents in one thread therefore
 * share nothing and see exactly what they would see on separate machines.
 */
export function copyValue(value: unknown, depth = 0): Value {
  switch (typeof value) {
    case 'number':
      return value + 0;
    case 'boolean':
      return value;
    case 'string':
      return value.toWellFormed();
    case 'bigint':
      if (value < -(2n ** 63n) || value >= 2n ** 64n) throw new TypeError(`${value} does not fit 64 bits`);
      return value;
    case 'undefined':
      return null;
    case 'object':
      return value === null ? null : copyObject(value, depth + 1);
    default:
      throw notData(value);
  }
}

function copyObject(value: object, depth: number): Value {
  if (depth > MAX_DEPTH) throw new TypeError(`the value is circular, or nested over ${MAX_DEPTH} deep`);
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (isList(value)) return Array.from(value, (item) => copyValue(item, depth));
  if (Object.prototype.toString.call(value) !== '[object Object]') throw notData(value);
  const copy: Record<string, Value> = {};
  for (const field of Object.keys(value)) {
    if (field === '__proto__') throw new TypeError('a field cannot be named "__proto__"');
    const item = (value as Record<string, unknown>)[field];
    if (item !== undefined) copy[field.toWellFormed()] = copyValue(item, depth);
  }
  return copy;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

function notData(value: unknown): TypeError {
  return new TypeError(
    `${showValue(value)} is not plain data (numbers, booleans, strings, bytes, arrays and objects of them)`,
  );
}

/** Throws a `TypeError` for a value that is too large to send. The measure is the same for every transport. */
export function checkSize(value: Value): void {
  const bytes = sizeOf(value);
  if (bytes <= MAX_VALUE_BYTES) return;
  const limit = `${MAX_VALUE_BYTES / 2 ** 20} MiB`;
  throw new TypeError(`a value of ${bytes} bytes is over the limit of ${limit}. Send it in parts`);
}

function sizeOf(value: Value): number {
  if (typeof value === 'string') return Buffer.byteLength(value);
  if (typeof value !== 'object' || value === null) return WORD_BYTES;
  if (value instanceof Uint8Array) return value.length;
  let bytes = 0;
  if (Array.isArray(value)) for (const item of value) bytes += Math.max(sizeOf(item), WORD_BYTES);
  else for (const field in value) bytes += field.length + Math.max(sizeOf(value[field]), WORD_BYTES);
  return bytes;
}

function refuse(value: unknown, expected: string): never {
  throw new TypeError(`${showValue(value)} is not ${expected}`);
}

const ADMIT_SCALAR: Record<ScalarType, Admit> = {
  real: (value) => {
    if (typeof value === 'number') return value + 0;
    return typeof value === 'bigint' ? Number(value) : refuse(value, 'a number');
  },
  integer: (value) => {
    if (Number.isInteger(value)) return (value as number) + 0;
    return typeof value === 'bigint' ? copyValue(value) : refuse(value, 'an integer');
  },
  boolean: (value) => (typeof value === 'boolean' ? value : refuse(value, 'true or false')),
  string: (value) => (typeof value === 'string' ? value.toWellFormed() : refuse(value, 'a string')),
  bytes: (value) => (value instanceof Uint8Array ? new Uint8Array(value) : refuse(value, 'a Uint8Array')),
  any: (value) => copyValue(value),
};

/** The guard of a port of this type. */
export function admit(type: PortType): Admit {
  const scalar = ADMIT_SCALAR[elementType(type)];
  if (!isArrayType(type)) return scalar;
  return (value) => (isList(value) ? Array.from(value, (item) => scalar(item)) : refuse(value, 'an array'));
}
