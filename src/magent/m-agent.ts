import type { MaybePromise, ModelArtifact, OutputEvent, Wiring } from '../artifacts/contract.js';
import { Inbox } from '../coupling/inbox.js';
import type { Outlet } from '../coupling/outlet.js';
import { after, earliest, NEVER, type Tag } from '../values/tag.js';
import type { Tick, Timeline } from '../values/time.js';
import { showValue } from '../values/value.js';
import { AgentError, ContractError } from './agent-error.js';
import { Duties } from './duties.js';
import type { Graph } from './graph.js';
import { ACTIVITY, activityOf, IDLE, type Probe, PULSE } from './probe.js';
import { Publisher } from './publisher.js';
import { Quiet } from './quiet.js';
import { Stopwatch } from './stopwatch.js';
import { explainEndlessInstant } from './zero-delay-loop.js';

/** What all agents of a thread share. */
export interface Surroundings {
  readonly graph: Graph;
  readonly timeline: Timeline;
  readonly maxMicrosteps: number;
  readonly probe: Probe;
}

/** Undefined when the work is already done, which spares synchronous models an `await`. */
export type Pending = Promise<void> | undefined;

const EXECUTE = activityOf(0, 'executeModel');
const GET_OUTPUT = activityOf(0, 'getOutputEvent');
const SET_INPUT = activityOf(0, 'setInputEvent');
const GET_NEXT = activityOf(0, 'getNextEventTime');

/**
 * Drives one model through its tags. Whether the next tag is safe is decided outside: by a `Sequencer`
 * where all agents share a thread, and by a `Peer` from the neighbours' promises otherwise.
 *
 * Tags are kept as pairs of numbers, not as objects, because this runs millions of times a second.
 */
export class MAgent {
  readonly inbox = new Inbox();
  readonly stopwatch = new Stopwatch();
  readonly counts = { internalEvents: 0, inputs: 0, outputs: 0 };
  /** The tag in hand, or the last one processed. */
  tick: Tick;
  microstep = -1;
  /** The tag of the next internal event or duty. */
  internalTick: Tick = Infinity;
  internalMicrostep = 0;
  hasLeft = false;

  private readonly publisher: Publisher;
  private readonly probe: Probe;
  private readonly activity: number;
  private readonly maxMicrosteps: number;
  private declaredLookahead: Tick;
  private isInitializing: boolean;
  private readonly quiet = new Quiet();
  private readonly duties = new Duties();
  /** The model's own next event, while a duty comes first. */
  private postponed: Tag = NEVER;
  private readonly joinTick: Tick;
  private leaveTick: Tick = Infinity;

  constructor(
    readonly position: number,
    private readonly model: ModelArtifact,
    private readonly surroundings: Surroundings,
  ) {
    const traits = surroundings.graph.agents[position];
    this.publisher = new Publisher(model.outputs);
    this.tick = this.joinTick = traits.join;
    this.probe = surroundings.probe;
    this.activity = activityOf(position, 'open');
    this.maxMicrosteps = traits.isObserver ? Infinity : surroundings.maxMicrosteps;
    this.declaredLookahead = traits.lookahead;
    this.isInitializing = traits.settles;
  }

  get lookahead(): Tick {
    return this.isInitializing ? 0 : this.declaredLookahead;
  }

  /** The next tag with work, as far as the inputs received so far show. */
  get next(): Tag {
    const { tick, microstep } = this.inbox.next;
    return earliest({ tick: this.internalTick, microstep: this.internalMicrostep }, { tick, microstep });
  }

  /** The earliest tag of any further output, given that no further input arrives before `inputs`. */
  earliestOutput(inputs: Tag): Tag {
    const reaction = after(earliest(this.inbox.next, inputs), this.lookahead);
    return earliest({ tick: this.internalTick, microstep: this.internalMicrostep }, reaction);
  }

  /** Couples an output to an agent that is there from `tick` on, which this one must not have passed. */
  connect(port: number, outlet: Outlet, tick: Tick): void {
    if (tick <= this.joinTick) this.publisher.connect(port, outlet, tick);
    else if (tick < this.leaveTick)
      this.addDuty(tick, () => this.hasLeft || this.publisher.connect(port, outlet, tick));
  }

  /** From this tick on, which it must not have reached, the agent takes and makes nothing. */
  leaveAt(tick: Tick): void {
    if (tick >= this.leaveTick) return;
    this.leaveTick = tick;
    this.addDuty(tick, () => {
      this.publisher.withdraw(tick);
      this.inbox.close();
      this.hasLeft = true;
      this.declaredLookahead = Infinity;
    });
  }

  async setUp(wiring: Wiring): Promise<void> {
    try {
      this.probe[ACTIVITY] = activityOf(this.position, 'setUp');
      await this.model.setUp?.(wiring);
      this.declaredLookahead = this.model.lookahead ?? 0;
      await this.endTag();
    } catch (error) {
      this.fail(error);
    }
  }

  /**
   * Processes one tag, which must be `next` and safe: first the internal event, then the inputs.
   * No input may still arrive before the tick `horizon`. Throws `AgentError`.
   */
  process(tick: Tick, microstep: number, horizon: Tick): Pending {
    this.tick = tick;
    this.microstep = microstep;
    this.stopwatch.start();
    try {
      if (microstep > this.maxMicrosteps) this.checkMicrostep();
      const isInternal = tick === this.internalTick && microstep === this.internalMicrostep;
      return (isInternal ? this.execute(horizon) : this.takeInputs())?.catch((error) => this.fail(error));
    } catch (error) {
      return this.fail(error);
    }
  }

  private execute(horizon: Tick): Pending {
    const { model } = this;
    if (this.tick === this.duties.next) {
      this.duties.perform();
      if (this.hasLeft) return this.rest(Infinity, 0);
      ({ tick: this.internalTick, microstep: this.internalMicrostep } = this.postponed);
      if (this.internalTick > this.tick || this.internalMicrostep > 0) return this.takeInputs();
    }
    this.probe[ACTIVITY] = this.activity + EXECUTE;
    this.counts.internalEvents++;
    let done: MaybePromise<void> | undefined;
    if (this.isInitializing && this.microstep === this.settledMicrostep) {
      this.isInitializing = false;
      done = model.endInitialization?.();
    } else if (horizon > this.tick && model.executeUntil && !this.isInitializing) {
      const limit = Math.min(
        horizon,
        this.inbox.next.tick,
        this.duties.next,
        this.surroundings.timeline.stop + 1,
      );
      const reached = model.executeUntil(this.tick, limit);
      if (isPromise(reached)) done = Promise.resolve(reached).then((tick) => this.skipTo(tick, limit));
      else this.skipTo(reached, limit);
    } else {
      done = model.executeModel(this.tick, this.microstep);
    }
    return isPromise(done) ? Promise.resolve(done).then(() => this.sendOutputs()) : this.sendOutputs();
  }

  private skipTo(tick: Tick, limit: Tick): void {
    if (tick === this.tick) return;
    if (!(Number.isInteger(tick) && tick > this.tick && tick < limit)) {
      throw new ContractError(`executeUntil(${this.tick}, ${limit}) returned ${showValue(tick)}.`);
    }
    this.tick = tick;
    this.microstep = 0;
  }

  private sendOutputs(): Pending {
    this.probe[ACTIVITY] = this.activity + GET_OUTPUT;
    for (;;) {
      const event = this.model.getOutputEvent();
      if (!event) return this.takeInputs();
      if (isPromise(event)) return this.sendAwaitedOutputs(event);
      this.send(event);
    }
  }

  private async sendAwaitedOutputs(first: Promise<OutputEvent | undefined>): Promise<void> {
    for (let event = await first; event; event = await this.model.getOutputEvent()) this.send(event);
    return this.takeInputs();
  }

  private send(event: OutputEvent): void {
    if (this.quiet.forbids(this.tick, this.microstep)) {
      const { timeline } = this.surroundings;
      throw new ContractError(
        `it broke its lookahead of ${timeline.format(this.declaredLookahead)} s: an input brought an ` +
          'output forward by more than that allows. Declare a smaller lookahead, or none.',
      );
    }
    this.counts.outputs++;
    this.publisher.publish(this.tick, this.microstep, event);
  }

  private takeInputs(): Pending {
    const { inbox, tick, microstep } = this;
    while (inbox.take(tick, microstep)) {
      this.probe[ACTIVITY] = this.activity + SET_INPUT;
      this.counts.inputs++;
      this.quiet.extend(tick + this.lookahead, this.internalTick, this.internalMicrostep);
      const done = this.model.setInputEvent(tick, inbox.port, inbox.value, microstep);
      if (isPromise(done)) return Promise.resolve(done).then(() => this.takeInputs());
    }
    return this.endTag();
  }

  private endTag(): Pending {
    this.probe[ACTIVITY] = this.activity + GET_NEXT;
    const next = this.model.getNextEventTime();
    if (isPromise(next)) return Promise.resolve(next).then((tick) => this.schedule(tick));
    this.schedule(next);
    return undefined;
  }

  private schedule(tick: Tick): void {
    if (!(tick >= this.tick && Math.floor(tick) === tick)) {
      throw new ContractError(
        `getNextEventTime returned ${showValue(tick)}. It must be a whole tick from ${this.tick} on, or Infinity.`,
      );
    }
    const microstep = this.model.getNextEventMicrostep?.() ?? 0;
    if (
      microstep !== 0 &&
      !(Number.isInteger(microstep) && microstep > 0 && microstep <= this.maxMicrosteps)
    ) {
      throw new ContractError(
        `getNextEventMicrostep returned ${showValue(microstep)}, not 0 to time.maxMicrosteps.`,
      );
    }
    const isNow = tick === this.tick;
    if (this.isInitializing && !isNow) this.rest(this.tick, this.settledMicrostep);
    else this.rest(tick, isNow ? Math.max(microstep, this.microstep + 1) : microstep);
  }

  /** Ends the tag, with the model's next event at this one. */
  private rest(tick: Tick, microstep: number): undefined {
    this.internalTick = tick;
    this.internalMicrostep = microstep;
    if (this.duties.next < Infinity && !this.hasLeft) this.makeRoomForDuty();
    this.stopwatch.stop();
    this.probe[ACTIVITY] = IDLE;
    this.probe[PULSE]++;
  }

  private addDuty(tick: Tick, act: () => unknown): void {
    if (this.hasLeft) return;
    if (this.internalTick === this.duties.next && this.internalTick < Infinity) {
      ({ tick: this.internalTick, microstep: this.internalMicrostep } = this.postponed);
    }
    this.duties.add(tick, act);
    this.makeRoomForDuty();
  }

  private makeRoomForDuty(): void {
    if (this.duties.next > this.internalTick) return;
    this.postponed = { tick: this.internalTick, microstep: this.internalMicrostep };
    this.internalTick = this.duties.next;
    this.internalMicrostep = 0;
  }

  /** Initialization ends here. The microstep before it is out of bounds, so nothing else gets this far. */
  private get settledMicrostep(): number {
    return this.maxMicrosteps + 2;
  }

  private checkMicrostep(): void {
    const sinceSettled = this.microstep - this.settledMicrostep;
    if (sinceSettled >= 0 && sinceSettled <= this.maxMicrosteps) return;
    const { graph } = this.surroundings;
    const cause = explainEndlessInstant(
      graph,
      this.position,
      sinceSettled < 0 && this.tick === this.joinTick,
    );
    throw new ContractError(`after ${this.maxMicrosteps} microsteps, ${cause}`);
  }

  private fail(error: unknown): never {
    const { graph, timeline } = this.surroundings;
    this.probe[ACTIVITY] = IDLE;
    throw new AgentError(graph.agents[this.position].name, timeline, this.tick, error);
  }
}

/** Any library's promise will do. */
function isPromise<T>(result: MaybePromise<T>): result is Promise<T> {
  return typeof result === 'object' && typeof (result as Promise<T> | null)?.then === 'function';
}
