import type { Random } from '../values/random.js';
import type { Tick, Timeline } from '../values/time.js';
import { checkSize, copyValue, showValue, type Value } from '../values/value.js';

/** One step of a coupling's data translation. `jitter` is in seconds. */
export type Operation =
  | { readonly scale: number }
  | { readonly offset: number }
  | { readonly pick: string | number }
  | { readonly deadband: number }
  | { readonly drop: number }
  | { readonly jitter: number }
  | { readonly module: string }
  | { readonly withSender: true }
  | { readonly addressed: true };

/** The default export of a `module` operation. It returns the new value, or nothing to drop the event. */
export type OperationFunction = (value: Value, context: OperationContext) => unknown;

export interface OperationContext {
  /** When the value was sent, in seconds. */
  readonly time: number;
  readonly random: Random;
  /** This coupling's own memory. Variables of the module are shared only where agents share a process. */
  readonly state: Record<string, unknown>;
}

/** An event on its way through a coupling. */
export interface Transit {
  sent: Tick;
  delay: Tick;
}

/** Returns undefined to drop the event. */
export type Stage = (value: Value, transit: Transit) => Value | undefined;

export interface StageResources {
  readonly timeline: Timeline;
  readonly random: Random;
  readonly coupling: { readonly name: string; readonly targetName: string };
  readonly functions: ReadonlyMap<string, OperationFunction>;
}

export function stageOf(operation: Operation, resources: StageResources): Stage {
  const { random, timeline } = resources;
  if ('scale' in operation) return arithmetic((x) => x * operation.scale);
  if ('offset' in operation) return arithmetic((x) => x + operation.offset);
  if ('pick' in operation) return (value) => pick(value, operation.pick);
  if ('deadband' in operation) return deadband(operation.deadband);
  if ('drop' in operation) return (value) => (random() < operation.drop ? undefined : value);
  if ('module' in operation) return userFunction(operation.module, resources);
  // A coupling's name begins with its source's, which has no dot.
  const [agent] = resources.coupling.name.split('.');
  if ('withSender' in operation) return (value) => ({ agent, value });
  if ('addressed' in operation) {
    return (letter) =>
      pick(letter, 'agent') === resources.coupling.targetName ? pick(letter, 'value') : undefined;
  }
  const most = timeline.toTicks(operation.jitter);
  return (value, transit) => {
    transit.delay += Math.floor(random() * (most + 1));
    return value;
  };
}

/** Applies a function to a number, or to each number of an array. */
export function arithmetic(apply: (x: number) => number): Stage {
  const stage = (value: Value): Value =>
    Array.isArray(value) ? value.map(stage) : apply(numberOf(value)) + 0;
  return stage;
}

function numberOf(value: Value): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  throw new TypeError(`${showValue(value)} is not a number`);
}

function pick(value: Value, key: string | number): Value {
  if (typeof value === 'object' && value !== null && Object.hasOwn(value, key)) {
    return (value as Record<string, Value>)[key];
  }
  throw new TypeError(`${showValue(value)} has no ${showValue(key)} to pick`);
}

/** Passes the first value, then each that lies more than `width` from the last one passed. */
function deadband(width: number): Stage {
  let passed = Number.NaN;
  return (value) => {
    const x = numberOf(value);
    if (Math.abs(x - passed) <= width) return undefined;
    passed = x;
    return value;
  };
}

function userFunction(path: string, { functions, random, timeline }: StageResources): Stage {
  const apply = functions.get(path) as OperationFunction;
  const state = {};
  return (value, transit) => {
    const result = apply(value, { time: timeline.toSeconds(transit.sent), random, state });
    if (result instanceof Promise) throw new TypeError(`${path} returned a promise; it must be synchronous`);
    if (result === undefined) return undefined;
    const copy = copyValue(result);
    checkSize(copy);
    return copy;
  };
}
