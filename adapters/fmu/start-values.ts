import { InputError, type KeyPath, type Problem, showValue, suggest, type Value } from 'consort/adapter';
import {
  elementCount,
  INTEGER_RANGES,
  isIntegerType,
  narrow,
  storageKey,
  type Variable,
} from './description/variable.js';
import { withShapes } from './shapes.js';
import type { Assignment } from './transfer.js';

const LARGEST_FLOAT32 = (2 - 2 ** -23) * 2 ** 127;

/** Checks the `parameters` key against the FMU's variables. Throws an `InputError` with every fault. */
export function checkStartValues(parameters: object, variables: readonly Variable[]): Assignment[] {
  const byName = indexByName(variables);
  const assignments: Assignment[] = [];
  const problems: Problem[] = [];
  for (const { keys, given } of flatten(parameters, [], byName)) {
    const name = keys.join('.');
    const path = ['parameters', ...keys];
    const variable = byName.get(name);
    if (!variable) {
      const settable = variables.filter(isSettable).map((candidate) => candidate.name);
      problems.push({
        path,
        inKey: true,
        message: `the FMU has no parameter "${name}". ${suggest(name, settable)}`,
      });
    } else if (!isSettable(variable)) {
      problems.push({
        path,
        inKey: true,
        message: `"${name}" cannot be set: ${whyFixed(variable, variables)}`,
      });
    } else {
      const result = variable.shape ? convertArray(given, variable) : convert(given, variable);
      if ('value' in result) assignments.push({ variable, value: result.value });
      else problems.push({ path, message: `"${name}" ${result.fault}` });
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return assignments;
}

/** The variables with the array sizes that `parameters` leads to. Its faults are left to `checkStartValues`. */
export function configure(parameters: object, variables: readonly Variable[]): readonly Variable[] {
  if (!variables.some(({ dimensions }) => dimensions)) return variables;
  const byName = indexByName(variables);
  const structural = flatten(parameters, [], byName).flatMap(({ keys, given }) => {
    const variable = byName.get(keys.join('.'));
    if (variable?.causality !== 'structuralParameter') return [];
    const result = convert(given, variable);
    return 'value' in result ? { variable, value: result.value } : [];
  });
  return withShapes(variables, structural);
}

function indexByName(variables: readonly Variable[]): Map<string, Variable> {
  return new Map(variables.map((variable) => [variable.name, variable]));
}

/** Nested maps spell dotted names: `body: { mass: 2 }` is `body.mass`. */
function flatten(
  map: object,
  at: KeyPath,
  known: Map<string, Variable>,
): { keys: KeyPath; given: unknown }[] {
  return Object.entries(map).flatMap(([key, given]) => {
    const keys = [...at, key];
    const isMap = Object.prototype.toString.call(given) === '[object Object]';
    return isMap && !known.has(keys.join('.')) ? flatten(given, keys, known) : [{ keys, given }];
  });
}

function isSettable({ takesStart }: Variable): boolean {
  return takesStart;
}

function whyFixed(variable: Variable, variables: readonly Variable[]): string {
  const alias = variables.find((other) => isSettable(other) && storageKey(other) === storageKey(variable));
  if (alias) return `it is an alias. Set "${alias.name}" instead.`;
  if (variable.type === 'Clock') return 'it is a clock. Couple an event port to it instead.';
  return `${variable.variability === 'constant' ? 'it is a constant' : 'the FMU calculates it'}. Remove it.`;
}

/** A fault is the predicate of a sentence about the variable. */
type Converted = { value: Value } | { fault: string };

/** An array is given as nested lists, as one list row after row, or as one value for all its elements. */
function convertArray(given: unknown, variable: Variable): Converted {
  const { shape = [] } = variable;
  const count = elementCount(variable);
  const fits = (list: unknown, [size, ...rest]: readonly number[]): boolean =>
    size === undefined ||
    (Array.isArray(list) && list.length === size && list.every((row) => fits(row, rest)));
  const items: unknown[] = Array.isArray(given) ? given.flat(shape.length - 1) : Array(count).fill(given);
  if (items.length !== count || (Array.isArray(given) && given.some(Array.isArray) && !fits(given, shape))) {
    return { fault: `must have ${shape.join(' × ')} elements, not ${showValue(given)}.` };
  }
  const values: Value[] = [];
  for (const item of items) {
    const result = convert(item, variable);
    if ('fault' in result) return result;
    values.push(result.value);
  }
  return { value: values };
}

function convert(given: unknown, variable: Variable): Converted {
  const mustBe = (what: string): Converted => ({ fault: `must be ${what}, not ${showValue(given)}.` });
  const { type, items } = variable;
  if (items) {
    const item = [...items].find(([name, value]) => given === name || given === value);
    if (item) return inRange(item[1], variable);
    return { fault: `cannot be ${showValue(given)}. ${suggest(String(given), [...items.keys()])}` };
  }
  if (isIntegerType(type)) {
    const isDigits = typeof given === 'string' && /^-?\d+$/.test(given);
    if (isDigits || typeof given === 'bigint' || Number.isSafeInteger(given)) {
      return inRange(narrow(BigInt(given as string | number | bigint)), variable);
    }
    if (!Number.isInteger(given)) return mustBe('a whole number');
    return { fault: 'is too large to be exact as a number. Write its digits in quotes.' };
  }
  switch (type) {
    case 'Boolean':
      return typeof given === 'boolean' ? { value: given } : mustBe('true or false');
    case 'String':
      return typeof given === 'string' ? { value: given } : mustBe('text in quotes');
    case 'Binary':
      if (given instanceof Uint8Array) return { value: given };
      if (typeof given === 'string' && /^([\da-f]{2})*$/i.test(given))
        return { value: Buffer.from(given, 'hex') };
      return mustBe('hexadecimal bytes in quotes, such as "00ff"');
    default:
      if (typeof given === 'bigint') return inRange(Number(given), variable);
      return typeof given === 'number' && !Number.isNaN(given)
        ? inRange(given, variable)
        : mustBe('a number');
  }
}

function inRange(value: number | bigint, { type, min, max, unit }: Variable): Converted {
  let limits: readonly (number | bigint)[] = [-Infinity, Infinity];
  if (isIntegerType(type)) limits = INTEGER_RANGES[type];
  else if (type === 'Float32' && Number.isFinite(value)) limits = [-LARGEST_FLOAT32, LARGEST_FLOAT32];
  const [least, greatest] = [min ?? limits[0], max ?? limits[1]];
  const suffix = `${unit ? ` ${unit}` : ''}, not ${value}.`;
  if (value < least) return { fault: `must be at least ${least}${suffix}` };
  if (value > greatest) return { fault: `must be at most ${greatest}${suffix}` };
  return { value };
}
