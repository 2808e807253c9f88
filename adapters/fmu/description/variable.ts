import type { UnitDefinition } from 'consort/adapter';

export type Version = 1 | 2 | 3;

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
export type BaseType = IntegerType | 'Float32' | 'Float64' | 'Boolean' | 'String' | 'Binary' | 'Clock';

export function isIntegerType(type: string): type is IntegerType {
  return Object.hasOwn(INTEGER_RANGES, type);
}

/** An array's size along one axis: fixed, or the value of the variable with this reference. */
export type Dimension = { readonly size: number } | { readonly reference: number };

/** When a clock ticks. Times are in seconds. */
export interface ClockTiming {
  /** `triggered`, `constant`, `fixed`, `tunable`, `changing` or `countdown`. */
  readonly variability: string;
  readonly interval?: number;
  readonly shift: number;
}

/** A variable, with what it inherits from its declared type filled in. */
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
  /** As written in the file. */
  readonly start?: string;
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  /** An enumeration's values, by name. */
  readonly items?: ReadonlyMap<string, number | bigint>;
  readonly unit?: string;
  readonly unitDefinition?: UnitDefinition;
  readonly relative: boolean;
  /** An FMI 1 alias whose value is the opposite of the one stored. */
  readonly negated: boolean;
  readonly dimensions?: readonly Dimension[];
  /** The sizes of `dimensions`, once the structural parameters are known. */
  readonly shape?: readonly number[];
  /** The references of the clocks at whose ticks alone it has a value. */
  readonly clocks?: readonly number[];
  readonly timing?: ClockTiming;
}

/** Aliases share this key. FMI 2 numbers each base type apart, so the reference alone would not do. */
export function storageKey({ type, reference }: Pick<Variable, 'type' | 'reference'>): string {
  return `${type} ${reference}`;
}

/** Whether it may be set between steps. */
export function isInput(variable: Variable): boolean {
  const { causality, variability } = variable;
  if (causality === 'input') return !isTimedClock(variable);
  return causality === 'parameter' && variability === 'tunable';
}

/** Whether it is a clock that the importer must tick at times of the FMU's choosing. */
export function isTimedClock({ causality, timing }: Variable): boolean {
  return causality === 'input' && timing !== undefined && timing.variability !== 'triggered';
}

/** Whether it is a clock, or has a value only when one ticks. */
export function isClocked({ type, clocks }: Variable): boolean {
  return type === 'Clock' || clocks !== undefined;
}

/** Whether it is an input that may change without an event. */
export function isContinuousInput({ causality, type, variability = 'continuous' }: Variable): boolean {
  return causality === 'input' && type.startsWith('Float') && variability === 'continuous';
}

export function elementCount({ shape = [] }: Variable): number {
  return shape.reduce((count, size) => count * size, 1);
}

/** A 64-bit integer as Consort carries it: a number where that is exact. */
export function narrow(integer: bigint): number | bigint {
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : integer;
}
