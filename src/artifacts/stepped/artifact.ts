import { InputError } from '../../values/errors.js';
import type { MaybePromise } from '../../values/maybe-promise.js';
import type { Port } from '../../values/port.js';
import type { Tick, Timeline } from '../../values/time.js';
import type { Value } from '../../values/value.js';
import type { Feedthrough, ModelArtifact, OutputEvent, Wiring } from '../contract.js';
import { OutputQueue } from '../output-queue.js';
import type { SteppedModel, Stepping } from './model.js';
import { Publication } from './publication.js';
import { Samples } from './samples.js';
import { Stride } from './stride.js';

/**
 * Puts a stepped model behind the four controls. It publishes at the start, at each grid point, and at the
 * model's own events. A sampled input takes effect at the first grid point at or after its time. For an
 * exact input the model is advanced to the input's time and then set.
 */
export class SteppedArtifact implements ModelArtifact {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly feedthrough?: Feedthrough;
  readonly endInitialization?: () => void;
  readonly period: number;
  lookahead = Infinity;
  isSampler = false;

  private readonly queue = new OutputQueue();
  private readonly stride: Stride;
  private readonly samples: Samples;
  private publication!: Publication;
  private readonly exact: boolean[] = [];
  private readonly extrapolated: boolean[] = [];
  private extrapolates = false;
  /** Where the model cannot be read after a set: the inputs that a step waits for, and the microstep it runs at. */
  private awaited: boolean[] | undefined = undefined;
  private stepMicrostep = 0;
  /** Whether every output is published exactly once per grid point, at once, and at no other time. */
  private isPlain = false;
  private isInLoop = false;
  private foresees = false;
  private isInitializing = false;
  private hasEnded = false;
  /** The tick of the last internal event or input. */
  private now: Tick = -Infinity;
  /** Whether the model must be read again at this tick. */
  private isStale = false;
  /** How far the model has said that it can go. Undefined until it has been asked from where it is. */
  private foreseen: Tick | undefined = undefined;

  constructor(
    private readonly model: SteppedModel,
    private readonly stepping: Stepping,
    timeline: Timeline,
  ) {
    if (!timeline.resolves(stepping.step)) {
      const message = `a step of ${stepping.step} s is below the resolution. Set a finer time.resolution.`;
      throw new InputError({ path: ['step'], message });
    }
    if (stepping.inputs === 'exact' && !takesExactInputs(model)) {
      const message =
        'exact inputs need a model that allows variable steps and can stop anywhere. Use "inputs: sampled".';
      throw new InputError({ path: ['inputs'], message });
    }
    this.inputs = model.inputs;
    this.outputs = model.outputs;
    this.feedthrough = feedthroughOf(model, stepping);
    this.period = timeline.gridSpacing(stepping.step);
    this.stride = new Stride(model, stepping.step, timeline);
    this.samples = new Samples(model);
    if (model.endInitialization) this.endInitialization = () => this.finishSettling();
  }

  async setUp(wiring: Wiring): Promise<void> {
    const { model, stepping } = this;
    const { inputs, order = [] } = wiring;
    for (const { port, fedBy } of inputs) {
      const mode = stepping.inputs ?? (fedBy === 'event' ? 'exact' : 'sampled');
      this.exact[port] = mode === 'exact' && takesExactInputs(model);
      this.extrapolated[port] =
        stepping.extrapolation === 'linear' && !this.exact[port] && this.inputs[port].type === 'real';
    }
    this.extrapolates = this.extrapolated.includes(true);
    if (this.feedthrough?.together && order.length > 0) {
      this.awaited = [];
      for (const { port, isAwaited = false } of inputs) this.awaited[port] = isAwaited;
      this.stepMicrostep = order[0].microstep;
    }
    this.publication = new Publication(model, this.queue, order);
    this.isInLoop = order.some(({ loop }) => loop !== undefined);
    // A step that waits for its inputs cannot be foreseen.
    this.foresees = model.foresee !== undefined && this.awaited === undefined;
    const answersInputs = this.exact.includes(true) && (this.foresees || model.readsAfterSet === true);
    if (answersInputs || this.isInLoop) this.lookahead = 0;
    this.isPlain = order.length === 0 && !answersInputs && !this.foresees;
    this.isSampler = this.isPlain && !this.exact.includes(true);

    await model.setUp?.(wiring);
    this.isInitializing =
      this.endInitialization !== undefined && inputs.length > 0 && stepping.settle !== false;
    if (!this.isInitializing) model.endInitialization?.();
  }

  getNextEventTime(): Tick {
    const { stride } = this;
    if (this.now < stride.gridTick) return stride.gridTick;
    if (this.isStale || (!this.isPlain && this.publication.nextStage < Infinity)) return this.now;
    if (this.hasEnded) return Infinity;
    // The inputs of a tick are all in once the next has begun, so that is when the model looks ahead.
    return this.foresees ? (this.foreseen ?? stride.reached + 1) : stride.nextGridTick;
  }

  getNextEventMicrostep(): number {
    if (this.isPlain || this.isStale || this.now < this.stride.gridTick) return 0;
    const stage = this.publication.nextStage;
    return stage < Infinity ? stage : this.stepMicrostep;
  }

  executeModel(time: Tick, microstep = 0): void {
    const { stride } = this;
    const isFirst = this.now < stride.gridTick;
    this.now = time;
    if (isFirst) this.publication.begin(true);
    else if (time > stride.reached && !this.moveTo(time)) return;
    this.isStale = false;
    if (this.isPlain && !this.isInitializing) {
      this.model.read(this.queue);
    } else {
      // Outside initialization, only a step lets such a model see its inputs, so the start does not wait.
      this.publication.publish(this.awaited && !this.isInitializing ? Infinity : microstep);
      this.isStale = this.publication.isRelaxing;
    }
    if (this.hasEnded || this.model.readsAfterSet) return;
    this.samples.apply(time, time === stride.gridTick ? undefined : this.exact);
  }

  setInputEvent(time: Tick, port: number, value: Value): void {
    if (this.hasEnded) return;
    const { stride, model } = this;
    const isExact = !this.isSampler && this.exact[port];
    if (this.extrapolates && this.extrapolated[port]) this.samples.follow(port, time, value as number);
    // At the next grid point, the step is still to run only if it waits for inputs.
    if (time !== stride.gridTick && (!isExact || time === stride.nextGridTick)) {
      this.samples.hold(port, value);
      return;
    }
    this.now = time;
    if (time > stride.reached) this.isStale = this.advanceTo(time) && !this.isPlain;
    if (this.hasEnded) return;
    // An event on the way here is still to be read, which such a model does not allow after a set.
    if (this.isStale && !this.isInitializing && !model.readsAfterSet) this.samples.hold(port, value);
    else model.set(port, value);
    this.isStale ||= this.isInitializing || this.isInLoop || (isExact && model.readsAfterSet === true);
  }

  getOutputEvent(): OutputEvent | undefined {
    return this.queue.take();
  }

  close(completed: boolean): MaybePromise<void> {
    return this.model.close?.(completed);
  }

  /** Does the work of an internal event at a later tick. Returns whether there is something to publish. */
  private moveTo(time: Tick): boolean {
    const { stride, samples } = this;
    if (this.foresees) {
      this.foreseen ??= stride.foresee(this.exact.includes(true));
      if (time < this.foreseen) return false;
    }
    if (this.awaited) samples.apply(time, this.awaited);
    const hasNews = this.advanceTo(time);
    if (time !== stride.gridTick) return hasNews;
    if (this.model.readsAfterSet && !this.hasEnded) samples.apply(time);
    return true;
  }

  /** Returns whether the model has had an event or ended. */
  private advanceTo(time: Tick): boolean {
    const outcome = this.stride.advanceTo(time);
    this.foreseen = undefined;
    this.hasEnded = outcome === 'ended';
    if (!this.isPlain) this.publication.begin(time === this.stride.gridTick);
    return outcome !== undefined;
  }

  private finishSettling(): void {
    if (!this.isInitializing) return;
    this.isInitializing = false;
    this.model.endInitialization?.();
    this.publication.begin(false);
    this.publication.publish(Infinity);
  }
}

function takesExactInputs(model: SteppedModel): boolean {
  return model.variableSteps === true && model.canBeCutShort !== false;
}

function feedthroughOf(model: SteppedModel, { scheme }: Stepping): Feedthrough | undefined {
  const all = [...model.inputs.keys()];
  if (scheme === 'gauss-seidel') return { dependencies: () => all, together: true, yields: true };
  return (
    model.dependencies && { dependencies: model.dependencies.bind(model), together: !model.readsAfterSet }
  );
}
