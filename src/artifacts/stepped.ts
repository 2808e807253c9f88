import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../values/errors.js';
import type { Port } from '../values/port.js';
import type { Tick, Timeline } from '../values/time.js';
import { copyValue, type Value } from '../values/value.js';
import type { MaybePromise, ModelArtifact, OutputEvent, Wiring } from './contract.js';
import { OutputQueue } from './output-queue.js';

/** A simulator that advances in steps. Its calls are synchronous and its times are in seconds. */
export interface SteppedModel {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  /** Whether `advance` accepts a part of a step. */
  readonly variableSteps?: boolean;
  setUp?(wiring: Wiring): MaybePromise<void>;
  set(port: number, value: Value): void;
  /** Simulates from `time` for `span`. A model that has ended by its own choice returns `'ended'`. */
  advance(time: number, span: number): 'ended' | undefined;
  /** Gives the present value of each output in use. After initialization it always follows `advance`. */
  read(outputs: Pick<OutputQueue, 'push'>): void;
  /** With this, `set` and `read` alternate at the start until initial values settle; then it is called. */
  endInitialization?(): void;
  close?(completed: boolean): MaybePromise<void>;
}

export interface Stepping {
  /** Seconds between grid points. */
  readonly step: number;
  /** By default, inputs fed by signals are sampled and those fed by events are exact where possible. */
  readonly inputs?: 'sampled' | 'exact';
  /** False ends initialization at once, with the inputs at their start values. */
  readonly settle?: boolean;
}

/** An initial value has settled when it moves by less than this fraction of its size. */
const SETTLED = 1e-13;

/**
 * Puts a stepped model behind the four controls. It publishes at the start and at each grid point.
 * A sampled input takes effect at the first grid point at or after its time. For an exact input the model
 * is advanced to the input's time and then set.
 */
export class SteppedArtifact implements ModelArtifact {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly lookahead = Infinity;
  readonly endInitialization?: () => void;

  private readonly queue = new OutputQueue();
  private readonly exactPorts: boolean[] = [];
  /** Sampled inputs that came during the current step. */
  private readonly held = new Map<number, Value>();
  /** The initial values published so far. Undefined once initialization is over. */
  private initialValues: Map<number, Value> | undefined;
  private steps = 0;
  private gridTick: Tick;
  /** How far the model has been advanced: `gridTick`, or the time of an exact input since. */
  private reached: Tick;
  private next: Tick;

  constructor(
    private readonly model: SteppedModel,
    private readonly stepping: Stepping,
    private readonly timeline: Timeline,
  ) {
    if (!timeline.resolves(stepping.step)) {
      const message = `a step of ${stepping.step} s is below the resolution. Set a finer time.resolution.`;
      throw new InputError({ path: ['step'], message });
    }
    if (stepping.inputs === 'exact' && !model.variableSteps) {
      const message = 'exact inputs need a model that allows variable steps. Use "inputs: sampled".';
      throw new InputError({ path: ['inputs'], message });
    }
    this.inputs = model.inputs;
    this.outputs = model.outputs;
    this.gridTick = this.reached = this.next = timeline.start;
    if (model.endInitialization) this.endInitialization = () => this.finishSettling();
  }

  async setUp(wiring: Wiring): Promise<void> {
    for (const { port, fedBy } of wiring.inputs) {
      const mode = this.stepping.inputs ?? (fedBy === 'event' ? 'exact' : 'sampled');
      this.exactPorts[port] = mode === 'exact' && this.model.variableSteps === true;
    }
    await this.model.setUp?.(wiring);
    if (this.endInitialization && wiring.inputs.length > 0 && this.stepping.settle !== false) {
      this.initialValues = new Map();
    } else {
      this.model.endInitialization?.();
    }
  }

  getNextEventTime(): Tick {
    return this.next;
  }

  executeModel(time: Tick): void {
    let goesOn = true;
    if (time > this.gridTick) {
      goesOn = this.advanceTo(time, true);
      this.gridTick = time;
      this.steps++;
    }
    if (this.initialValues) this.publishChanges(this.initialValues);
    else this.model.read(this.queue);
    if (!goesOn) return;
    if (this.held.size > 0) {
      for (const [port, value] of this.held) this.model.set(port, value);
      this.held.clear();
    }
    this.next = this.timeline.gridPoint(this.stepping.step, this.steps + 1);
  }

  setInputEvent(time: Tick, port: number, value: Value): void {
    if (this.next === Infinity) return;
    if (time === this.gridTick) {
      this.model.set(port, value);
      if (this.initialValues) this.next = time;
    } else if (!this.exactPorts[port]) {
      this.held.set(port, value);
    } else if (time === this.reached || this.advanceTo(time, false)) {
      this.model.set(port, value);
    }
  }

  getOutputEvent(): OutputEvent | undefined {
    return this.queue.take();
  }

  close(completed: boolean): MaybePromise<void> {
    return this.model.close?.(completed);
  }

  /**
   * Returns false when the model has ended. The seconds of a grid point come from its count and not from
   * its rounded tick, so that every whole step has exactly the length asked for.
   */
  private advanceTo(time: Tick, isGridPoint: boolean): boolean {
    const { timeline, steps } = this;
    const { step } = this.stepping;
    const fromGrid = this.reached === this.gridTick;
    const start = timeline.toSeconds(timeline.start);
    const from = fromGrid ? start + steps * step : timeline.toSeconds(this.reached);
    const to = isGridPoint ? start + (steps + 1) * step : timeline.toSeconds(time);
    this.reached = time;
    if (this.model.advance(from, fromGrid && isGridPoint ? step : to - from) !== 'ended') return true;
    this.next = Infinity;
    return false;
  }

  private finishSettling(): void {
    if (!this.initialValues) return;
    this.model.endInitialization?.();
    this.publishChanges(this.initialValues);
    this.initialValues = undefined;
  }

  private publishChanges(published: Map<number, Value>): void {
    this.model.read({
      push: (port, value) => {
        const copy = copyValue(value);
        if (published.has(port) && hasSettled(published.get(port), copy)) return;
        published.set(port, copy);
        this.queue.push(port, copy);
      },
    });
  }
}

function hasSettled(before: Value | undefined, now: Value): boolean {
  if (typeof before === 'number' && typeof now === 'number' && Number.isFinite(now)) {
    return Math.abs(now - before) <= SETTLED * Math.abs(now);
  }
  return isDeepStrictEqual(before, now);
}
