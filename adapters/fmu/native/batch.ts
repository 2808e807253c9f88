import { showValue, type Value } from 'consort/adapter';
import koffi from 'koffi';
import { type BaseType, INTEGER_RANGES, type IntegerType, narrow } from '../description/variable.js';
import type { Pointer } from './library.js';

/**
 * The native arrays for one call that gets or sets several variables of one type. Their addresses are taken
 * once: koffi passes a pointer about a third faster than it passes a typed array.
 */
export abstract class Batch {
  readonly references: Uint32Array;
  readonly referencesPointer: Pointer;
  readonly valuesPointer: Pointer;
  /** The lengths of binary values. */
  readonly sizesPointer?: Pointer;

  constructor(values: ArrayBufferView & { length: number }) {
    this.references = new Uint32Array(values.length);
    this.referencesPointer = koffi.address(this.references);
    this.valuesPointer = koffi.address(values);
  }

  abstract get(slot: number): Value;
  /** The value is of the port's type already. Throws a `RangeError` if the C type cannot hold it. */
  abstract put(slot: number, value: Value): void;

  slice(slot: number, length: number): Value[] {
    return Array.from({ length }, (_, at) => this.get(slot + at));
  }

  putAll(slot: number, length: number, values: readonly Value[]): void {
    if (values.length !== length) throw new RangeError(`it has ${length} elements, not ${values.length}`);
    for (const [at, value] of values.entries()) this.put(slot + at, value);
  }
}

const INTEGER_ARRAYS = {
  Int8: Int8Array,
  UInt8: Uint8Array,
  Int16: Int16Array,
  UInt16: Uint16Array,
  Int32: Int32Array,
  UInt32: Uint32Array,
};

export function createBatch(type: BaseType, capacity: number, booleanBytes: 1 | 4): Batch {
  switch (type) {
    case 'Float64':
      return new FloatBatch(new Float64Array(capacity));
    case 'Float32':
      return new FloatBatch(new Float32Array(capacity));
    case 'Int64':
      return new LongBatch(new BigInt64Array(capacity), type);
    case 'UInt64':
      return new LongBatch(new BigUint64Array(capacity), type);
    case 'Boolean':
    case 'Clock':
      return new BooleanBatch(booleanBytes === 1 ? new Uint8Array(capacity) : new Int32Array(capacity));
    case 'String':
      return new StringBatch(new BigUint64Array(capacity));
    case 'Binary':
      return new BinaryBatch(new BigUint64Array(capacity));
    default:
      return new IntegerBatch(new INTEGER_ARRAYS[type](capacity), type);
  }
}

type Cells<T> = ArrayBufferView & { length: number; [slot: number]: T };

class FloatBatch extends Batch {
  constructor(private readonly values: Cells<number>) {
    super(values);
  }

  get(slot: number): number {
    return this.values[slot];
  }

  put(slot: number, value: Value): void {
    this.values[slot] = Number(value);
  }
}

class IntegerBatch extends Batch {
  constructor(
    private readonly values: Cells<number>,
    private readonly type: IntegerType,
  ) {
    super(values);
  }

  get(slot: number): number {
    return this.values[slot];
  }

  put(slot: number, value: Value): void {
    this.values[slot] = Number(value);
    if (this.values[slot] !== Number(value)) throw overflow(value, this.type);
  }
}

class LongBatch extends Batch {
  constructor(
    private readonly values: Cells<bigint>,
    private readonly type: IntegerType,
  ) {
    super(values);
  }

  get(slot: number): number | bigint {
    return narrow(this.values[slot]);
  }

  put(slot: number, value: Value): void {
    const integer = BigInt(value as number | bigint);
    this.values[slot] = integer;
    if (this.values[slot] !== integer) throw overflow(value, this.type);
  }
}

function overflow(value: Value, type: IntegerType): RangeError {
  return new RangeError(`${showValue(value)} does not fit ${type} (${INTEGER_RANGES[type].join(' to ')})`);
}

class BooleanBatch extends Batch {
  constructor(private readonly values: Cells<number>) {
    super(values);
  }

  get(slot: number): boolean {
    return this.values[slot] !== 0;
  }

  put(slot: number, value: Value): void {
    this.values[slot] = value ? 1 : 0;
  }
}

/** Values that are passed by address. The FMU's own are valid until its next call, so `get` copies them. */
abstract class PointerBatch extends Batch {
  /** Keeps what `pointers` point to from the garbage collector. */
  private readonly targets: Uint8Array[] = [];

  constructor(protected readonly pointers: BigUint64Array) {
    super(pointers);
  }

  /** The added zero ends a string, and gives an empty value an address. */
  protected pointAt(slot: number, bytes: Uint8Array): void {
    this.targets[slot] = new Uint8Array(bytes.length + 1);
    this.targets[slot].set(bytes);
    this.pointers[slot] = koffi.address(this.targets[slot]);
  }
}

class StringBatch extends PointerBatch {
  get(slot: number): string {
    return this.pointers[slot] === 0n ? '' : koffi.decode.string(this.pointers[slot]);
  }

  put(slot: number, value: Value): void {
    const bytes = Buffer.from(value as string);
    if (bytes.includes(0)) throw new RangeError('a C string cannot hold the character U+0000');
    this.pointAt(slot, bytes);
  }
}

class BinaryBatch extends PointerBatch {
  private readonly sizes = new BigUint64Array(this.references.length);
  override readonly sizesPointer = koffi.address(this.sizes);

  get(slot: number): Uint8Array {
    const size = Number(this.sizes[slot]);
    if (size === 0 || this.pointers[slot] === 0n) return new Uint8Array();
    return new Uint8Array(koffi.view(this.pointers[slot], size)).slice();
  }

  put(slot: number, value: Value): void {
    this.pointAt(slot, value as Uint8Array);
    this.sizes[slot] = BigInt((value as Uint8Array).length);
  }
}
