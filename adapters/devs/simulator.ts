import { types } from 'node:util';
import { copyValue, messageOf, showValue, suggest, type Tick, type Value } from 'consort/adapter';
import type { Clock } from './clock.js';
import type { AtomicDefinition } from './definition.js';
import { SYNCHRONOUS_HINT } from './members.js';
import type { AtomicModel, DevsBag } from './model.js';

/** Takes each emitted value, which is its own, with the position of its port. */
export interface Outlet {
  push(port: number, value: Value): void;
}

/**
 * The Parallel DEVS simulator of one atomic model. A tag goes: `output` if the internal event is due,
 * `receive` for each input, then `transition`.
 */
export class Simulator {
  /** The tick of the next internal event. The first `transition` sets it. */
  next: Tick = Infinity;

  private readonly model: AtomicModel;
  private readonly inputNames: readonly string[];
  private readonly outputPositions: ReadonlyMap<string, number>;
  private last: Tick;
  private started = false;
  private imminent = false;
  private emitting = false;
  private bag: DevsBag | undefined = undefined;

  constructor(
    { model, inputs, outputs }: AtomicDefinition,
    private readonly clock: Clock,
    private readonly outlet: Outlet,
  ) {
    this.model = model;
    this.inputNames = inputs.map(({ name }) => name);
    this.outputPositions = new Map(outputs.map(({ name }, position) => [name, position]));
    this.last = clock.now;
  }

  output(): void {
    this.imminent = true;
    this.emitting = true;
    const result: unknown = this.model.output?.(this.emit);
    this.emitting = false;
    if (result !== undefined) this.checkOutputResult(result);
  }

  receive(port: number, value: Value): void {
    // Each tag gets a new bag, because the model may keep it.
    this.bag ??= {};
    const name = this.inputNames[port];
    const values = this.bag[name];
    if (values === undefined) this.bag[name] = [value];
    else values.push(value);
  }

  /** Ends the tag. A model without `external` ignores inputs, so they leave its schedule as it was. */
  transition(): void {
    const { model, bag, clock } = this;
    this.bag = undefined;
    if (this.imminent) {
      this.imminent = false;
      if (bag !== undefined && model.confluent) {
        refusePromise(model.confluent(bag), 'confluent');
      } else {
        refusePromise(model.internal?.(), 'internal');
        if (bag !== undefined) refusePromise(model.external?.(0, bag), 'external');
      }
    } else if (bag !== undefined && model.external) {
      refusePromise(model.external(clock.toModelTime(clock.now - this.last), bag), 'external');
    } else if (this.started) {
      return;
    }
    this.started = true;
    this.last = clock.now;
    const next = clock.now + this.timeAdvance();
    this.next = next > Number.MAX_SAFE_INTEGER ? Infinity : next;
  }

  private timeAdvance(): Tick {
    if (!this.model.timeAdvance) return Infinity;
    const seconds: unknown = this.model.timeAdvance();
    if (typeof seconds === 'number') {
      // The sign is judged after rounding, since `remaining -= elapsed` can end a hair below zero.
      const ticks = this.clock.toTicks(seconds);
      if (ticks >= 0) return ticks;
    }
    refusePromise(seconds, 'timeAdvance');
    throw new Error(
      `timeAdvance() returned ${showValue(seconds)}. Return zero or more seconds, or Infinity to wait for input.`,
    );
  }

  private readonly emit = (port: string, value: unknown): void => {
    const position = this.outputPositions.get(port);
    if (!this.emitting || position === undefined) throw this.misplacedEmit(port);
    this.outlet.push(position, typeof value === 'number' ? value : copyEmitted(port, value));
  };

  private misplacedEmit(port: unknown): Error {
    if (!this.emitting) {
      return new Error(
        `emit(${showValue(port)}) was called outside output(). ` +
          'Keep the value, return 0 from timeAdvance(), and emit it in output().',
      );
    }
    if (typeof port !== 'string') {
      return new Error(`emit() got ${showValue(port)} for a port's name. Call it as emit('port', value).`);
    }
    const remedy = suggest(port, [...this.outputPositions.keys()]);
    return new Error(`emit() names "${port}", which is not one of the model's outputs. ${remedy}`);
  }

  /** Other DEVS tools take the output function's result as the outputs; here they would be lost. */
  private checkOutputResult(result: unknown): void {
    refusePromise(result, 'output');
    if (typeof result !== 'object' || result === null) return;
    const port = Object.keys(result).find((name) => this.outputPositions.has(name));
    if (port === undefined) return;
    throw new Error(`output() returned ${showValue(result)}. Call emit('${port}', value) instead.`);
  }
}

function copyEmitted(port: string, value: unknown): Value {
  try {
    return copyValue(value);
  } catch (error) {
    throw new TypeError(`cannot emit on "${port}": ${messageOf(error)}.`);
  }
}

function refusePromise(result: unknown, method: string): void {
  if (result === undefined || !types.isPromise(result)) return;
  // The run ends with the error below. A later rejection must not replace it.
  result.catch(() => {});
  throw new Error(`${method}() returned a promise, but it must be synchronous. ${SYNCHRONOUS_HINT}`);
}
