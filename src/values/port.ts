export const SCALAR_TYPES = ['real', 'integer', 'boolean', 'string', 'bytes', 'any'] as const;

export type ScalarType = (typeof SCALAR_TYPES)[number];
export type PortType = ScalarType | `${ScalarType}[]`;

export const PORT_TYPES: readonly PortType[] = SCALAR_TYPES.flatMap((type) => [type, `${type}[]` as const]);

/** A signal holds its last value and takes one source. An event port delivers every message of many. */
export type PortKind = 'signal' | 'event';

export const BASE_UNITS = ['kg', 'm', 's', 'A', 'K', 'mol', 'cd', 'rad'] as const;

/** A unit in terms of SI: the SI value is `factor × value + offset`. */
export interface UnitDefinition {
  readonly exponents: Partial<Record<(typeof BASE_UNITS)[number], number>>;
  readonly factor: number;
  readonly offset: number;
}

export interface Port {
  readonly name: string;
  readonly type: PortType;
  readonly kind: PortKind;
  readonly unit?: string;
  /** What `unit` means, for a name that Consort may not know. */
  readonly unitDefinition?: UnitDefinition;
  /** The values are differences, so a conversion leaves out offsets: a rise of 1 °C is a rise of 1 K. */
  readonly relative?: boolean;
}

export function isArrayType(type: PortType): boolean {
  return type.endsWith('[]');
}

/** The type of an array's elements; a scalar type is its own. */
export function elementType(type: PortType): ScalarType {
  return type.replace('[]', '') as ScalarType;
}
