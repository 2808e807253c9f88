import { InputError } from '../values/errors.js';
import type { Port } from '../values/port.js';
import { parseUnit, type Unit, unitFromDefinition } from './unit-names.js';

/** `x × times / over + plus`. Dividing by 1000 is exact in more cases than multiplying by 0.001. */
export interface Conversion {
  readonly times: number;
  readonly over: number;
  readonly plus: number;
}

type HasUnit = Pick<Port, 'unit' | 'unitDefinition' | 'relative'>;

/** How values change between two ports; undefined if they do not. Throws `InputError` if they cannot. */
export function conversionBetween(from: HasUnit, to: HasUnit): Conversion | undefined {
  if (!from.unit || !to.unit || from.unit === to.unit) return undefined;
  const source = unitOf(from, to.unit);
  const target = unitOf(to, from.unit);
  if (source.exponents.some((exponent, base) => exponent !== target.exponents[base])) {
    throw new InputError(`"${from.unit}" cannot be converted to "${to.unit}". Check the ports' units.`);
  }
  const decades = source.decade - target.decade;
  const times = source.factor * powerOfTen(Math.max(decades, 0));
  const over = target.factor * powerOfTen(Math.max(-decades, 0));
  const shift = from.relative || to.relative ? 0 : source.offset - target.offset;
  const plus = shift / (target.factor * powerOfTen(target.decade));
  return times === over && plus === 0 ? undefined : { times, over, plus };
}

function unitOf({ unit = '', unitDefinition }: HasUnit, other: string): Unit {
  const known = parseUnit(unit) ?? (unitDefinition && unitFromDefinition(unitDefinition));
  if (known) return known;
  throw new InputError(
    `the unit "${unit}" is unknown, so it cannot be matched with "${other}". Spell both alike, or use SI symbols.`,
  );
}

function powerOfTen(decade: number): number {
  return Number(`1e${decade}`);
}
