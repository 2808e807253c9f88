import { InputError } from 'consort/adapter';
import type { ImportContext } from '../../src/scenario/importer.js';
import { isIntegerType, type Variable } from '../fmu/description/variable.js';
import { fault } from './location.js';
import { type Conversion, carry, type Leg, numbered, tryConversion } from './route.js';
import type { Scalar } from './transformation.js';

type Arithmetic = { scale: number } | { offset: number };

/**
 * The scale and offset that give a connection's values. A coupling converts between its ports' units by
 * itself, after its operations. Where that is not all that the legs do, the input must shed its unit.
 */
export function arithmeticOf(
  legs: readonly Leg[],
  [source, target]: readonly Variable[],
  { conversionBetween }: ImportContext,
): { operations: Arithmetic[]; shedsUnit: boolean } {
  let [times, over, plus] = [1, 1, 0];
  const apply = (step: Conversion): void => {
    [times, over, plus] = [times * step.times, over * step.over, (plus * step.times) / step.over + step.plus];
  };
  for (const { conversion, transformation } of legs) {
    if (conversion) apply(conversion);
    if (transformation?.kind === 'Linear')
      apply({ times: transformation.factor, over: 1, plus: transformation.offset });
  }
  const scale = times / over;
  const operations = [...(scale === 1 ? [] : [{ scale }]), ...(plus === 0 ? [] : [{ offset: plus }])];
  const own = tryConversion(source, target, conversionBetween);
  const isEnough = own && !(own instanceof InputError) && own.times / own.over === scale && own.plus === plus;
  return isEnough ? { operations: [], shedsUnit: false } : { operations, shedsUnit: own !== undefined };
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
