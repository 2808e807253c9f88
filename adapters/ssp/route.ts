import { InputError, showValue, suggest } from 'consort/adapter';
import type { ImportContext } from '../../src/scenario/importer.js';
import { fault, type Location } from './location.js';
import type { Quantity } from './quantity.js';
import type { Passage, Scalar, Transformation } from './transformation.js';

/** One connection or mapping entry on a value's way, and what the value is at its far end. */
export interface Hop extends Passage {
  readonly to: Quantity;
}

export interface Route {
  readonly from: Quantity;
  readonly hops: readonly Hop[];
}

type Convert = ImportContext['conversionBetween'];
export type Conversion = NonNullable<ReturnType<Convert>>;

/** A hop with its units worked out. SSP converts first, and transforms the converted value. */
export interface Leg extends Hop {
  readonly from: Quantity;
  readonly conversion?: Conversion;
}

/** A connector that states nothing passes on the meaning of what it gets. */
export function legsOf({ from: origin, hops }: Route, convert: Convert): Leg[] {
  let from = origin;
  return hops.map((hop) => {
    const carried = hop.to.unit === undefined && hop.convertsUnits ? from : hop.to;
    const to = { ...carried, relative: from.relative || hop.to.relative, items: hop.to.items ?? from.items };
    const conversion = hop.convertsUnits ? conversionOf(from, to, hop.at, convert) : undefined;
    const leg = { ...hop, from, to, conversion };
    from = to;
    return leg;
  });
}

function conversionOf(from: Quantity, to: Quantity, at: Location, convert: Convert): Conversion | undefined {
  if (from.unit === to.unit) return undefined;
  // A name in brackets is unknown to Consort, which leaves the definition to decide.
  const asDefined = (end: Quantity): Quantity => (end.isDefined ? { ...end, unit: `[${end.unit}]` } : end);
  const [defined, named] = [
    tryConversion(asDefined(from), asDefined(to), convert),
    tryConversion(from, to, convert),
  ];
  // Where both agree, the names give the more exact figures.
  if (!(defined instanceof InputError))
    return !(named instanceof InputError) && agree(defined, named) ? named : defined;
  if (!(named instanceof InputError)) return named;
  const remedy =
    'A connection or a mapping entry with suppressUnitConversion="true" passes the value as it is.';
  throw fault(at, `${named.message} ${remedy}`);
}

/** Returns the refusal of units that do not match, and undefined where values stay as they are. */
export function tryConversion(
  from: Quantity,
  to: Quantity,
  convert: Convert,
): Conversion | InputError | undefined {
  try {
    return convert(from, to);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

const UNCHANGED: Conversion = { times: 1, over: 1, plus: 0 };

function agree(a = UNCHANGED, b = UNCHANGED): boolean {
  const isNear = (x: number, y: number): boolean => Math.abs(x - y) <= 1e-12 * Math.abs(x);
  return isNear(a.times / a.over, b.times / b.over) && isNear(a.plus, b.plus);
}

/** The value that arrives at the end of the legs. */
export function carry(value: Scalar, legs: readonly Leg[]): Scalar {
  return legs.reduce((given, leg) => {
    const { conversion, transformation } = leg;
    const isConverted = conversion && typeof given === 'number';
    const converted = isConverted ? (given * conversion.times) / conversion.over + conversion.plus : given;
    return transformation ? transform(converted, transformation, leg) : converted;
  }, value);
}

function transform(value: Scalar, transformation: Transformation, { from, at }: Leg): Scalar {
  const misfit = (): InputError =>
    fault(
      at,
      `a ${transformation.kind}Transformation cannot take ${showValue(value)}. Use one for its type.`,
    );
  switch (transformation.kind) {
    case 'Linear':
      if (typeof value !== 'number') throw misfit();
      return value * transformation.factor + transformation.offset;
    case 'BooleanMapping':
      if (typeof value !== 'boolean') throw misfit();
      return transformation.entries.get(value) ?? value;
    case 'IntegerMapping': {
      const number = typeof value === 'string' ? from.items?.get(value) : value;
      if (typeof number !== 'bigint' && !Number.isInteger(number)) throw misfit();
      return transformation.entries.get(number as Scalar) ?? value;
    }
    case 'EnumerationMapping': {
      const name =
        typeof value === 'string' ? value : [...(from.items ?? [])].find(([, n]) => n === value)?.[0];
      if (name === undefined) throw misfit();
      return transformation.entries.get(name) ?? value;
    }
  }
}

/** An enumeration's name as its number. Any other value stays as it is. */
export function numbered(value: Scalar, { items }: Quantity, at: Location): Scalar {
  if (typeof value !== 'string') return value;
  const number = items?.get(value);
  if (number !== undefined) return number;
  throw fault(at, `the enumeration has no item "${value}". ${suggest(value, [...(items?.keys() ?? [])])}`);
}
