import { InputError } from 'consort/adapter';
import type { ImportContext } from '../../src/scenario/importer.js';
import { isIntegerType, type Variable } from '../fmu/description/variable.js';
import { fault, type Location } from './location.js';
import { type Conversion, carry, type Leg, numbered } from './route.js';
import type { Scalar } from './transformation.js';

export type Arithmetic = { scale: number } | { offset: number };

/**
 * The scale and offset that give a connection's values. A coupling converts between its ports' units after
 * its operations, where SSP converts first or not at all, so the operations allow for that conversion.
 */
export function arithmeticOf(
  legs: readonly Leg[],
  [source, target]: readonly Variable[],
  at: Location,
  { conversionBetween }: ImportContext,
): Arithmetic[] {
  let [times, over, plus] = [1, 1, 0];
  const apply = (step: Conversion): void => {
    [times, over, plus] = [times * step.times, over * step.over, (plus * step.times) / step.over + step.plus];
  };
  for (const { conversion, transformation } of legs) {
    if (conversion) apply(conversion);
    if (transformation?.kind === 'Linear')
      apply({ times: transformation.factor, over: 1, plus: transformation.offset });
  }
  let own: Conversion;
  try {
    own = conversionBetween(source, target) ?? { times: 1, over: 1, plus: 0 };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw fault(
      at,
      `coupling FMU variables in "${source.unit}" and "${target.unit}" without conversion is not supported. Export them with matching units.`,
    );
  }
  const scale = (times * own.over) / (over * own.times);
  const offset = ((plus - own.plus) * own.over) / own.times;
  return [...(scale === 1 ? [] : [{ scale }]), ...(offset === 0 ? [] : [{ offset }])];
}

/** The text of a `module` operation that does the legs' mappings, if they have any. */
export function mappingOf(legs: readonly Leg[], source: Variable): string | undefined {
  const mappings = legs.flatMap(({ transformation, at }) =>
    transformation && transformation.kind !== 'Linear' ? [{ ...transformation, at }] : [],
  );
  if (mappings.length === 0) return undefined;
  const { kind, at } = mappings[0];
  const isBoolean = source.type === 'Boolean';
  if (!isBoolean && !isIntegerType(source.type)) {
    throw fault(
      at,
      `a ${kind}Transformation cannot take "${source.name}", a ${source.type}. Use one for its type.`,
    );
  }
  const items = legs[0].from.items;
  for (const { transformation, from, at: where } of legs) {
    if (transformation?.kind === 'EnumerationMapping')
      for (const name of transformation.entries.keys()) numbered(name, from, where);
  }
  // Values that no entry names pass unchanged, so only these can need a row.
  const candidates: Scalar[] = isBoolean
    ? [false, true]
    : items
      ? [...items.values()]
      : mappings.flatMap(({ entries }) => [...entries.keys()]);
  const literal = (value: Scalar): string => (typeof value === 'bigint' ? `${value}n` : String(value));
  const rows = [...new Set(candidates)].flatMap((value) => {
    const mapped = numbered(carry(value, legs), legs[legs.length - 1].to, at);
    return mapped === value ? [] : [`  [${literal(value)}, ${literal(mapped)}],`];
  });
  const body = 'export default (value) => (Array.isArray(value) ? value.map(map) : map(value));';
  return [
    'const table = new Map([',
    ...rows,
    ']);',
    'const map = (value) => table.get(value) ?? value;',
    '',
    body,
    '',
  ].join('\n');
}
