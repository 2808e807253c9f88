import type { UnitDefinition } from 'consort/adapter';

/** The least and greatest value of each integer type. */
export const INTEGER_RANGES = {
  Int8: [-128, 127],
  UInt8: [0, 255],
  Int16: [-32_768, 32_767],
  UInt16: [0, 65_535],
  Int32: [-(2 ** 31), 2 ** 31 - 1],
  UInt32: [0, 2 ** 32 - 1],
  Int64: [-(2n ** 63n), 2n ** 63n - 1n],
  UInt64: [0, 2n ** 64n - 1n],
} as const;

export type IntegerType = keyof typeof INTEGER_RANGES;

/** How a value crosses the C boundary, in FMI 3's names. An enumeration is its version's integer. */
export type BaseType = IntegerType | 'Float32' | 'Float64' | 'Boolean' | 'String' | 'Binary';

export function isIntegerType(type: string): type is IntegerType {
  return Object.hasOwn(INTEGER_RANGES, type);
}

/** A scalar variable, with what it inherits from its declared type filled in. */
export interface Variable {
  readonly name: string;
  readonly type: BaseType;
  readonly reference: number;
  readonly causality: string;
  readonly variability?: string;
  /** Whether the standard lets an importer give it a start value. */
  readonly takesStart: boolean;
  /** Whether the standard lets an importer read it in initialization mode. */
  readonly readableEarly: boolean;
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  /** An enumeration's values, by name. */
  readonly items?: ReadonlyMap<string, number | bigint>;
  readonly unit?: string;
  readonly unitDefinition?: UnitDefinition;
  readonly relative: boolean;
}

/** Aliases share this key. FMI 2 numbers each base type apart, so the reference alone would not do. */
export function storageKey({ type, reference }: Pick<Variable, 'type' | 'reference'>): string {
  return `${type} ${reference}`;
}

/** Whether it may be set between steps. */
export function isInput({ causality, variability }: Variable): boolean {
  return causality === 'input' || (causality === 'parameter' && variability === 'tunable');
}

/** A 64-bit integer as Consort carries it: a number where that is exact. */
export function narrow(integer: bigint): number | bigint {
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : integer;
}
