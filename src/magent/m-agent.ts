import type { ModelArtifact, OutputEvent, Wiring } from '../artifacts/contract.js';
import { Inbox } from '../coupling/inbox.js';
import type { Outlet } from '../coupling/outlet.js';
import { isPromise, type MaybePromise } from '../values/maybe-promise.js';
import { after, earliest, type Tag } from '../values/tag.js';
import type { Tick, Timeline } from '../values/time.js';
import { Agenda } from './agenda.js';
import { AgentError } from './agent-error.js';
import { breach } from './breaches.js';
import type { Graph } from './graph.js';
import { ACTIVITY, activityOf, IDLE, type Probe, PULSE } from './probe.js';
import { Publisher } from './publisher.js';
import { Quiet } from './quiet.js';
import { INPUT, OUTPUT, STATE, Stopwatch } from './stopwatch.js';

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
 * among the agents of a thread, and by a `Peer` from the promises of other threads.
 *
 * Tags are kept as pairs of numbers, not as objects, because this runs millions of times a second.
 */
export class MAgent {
  readonly inbox = new Inbox();
  readonly stopwatch = new Stopwatch();
  readonly agenda = new Agenda();
  internalEvents = 0;
  inputs = 0;
  outputs = 0;
  /** The tag in hand, or the last one processed. */
  tick: Tick;
  microstep = -1;
  hasLeft = false;

  private readonly publisher: Publisher;
  private readonly probe: Probe;
  private readonly activity: number;
  private readonly maxMicrosteps: number;
  private declaredLookahead: Tick;
  private isInitializing: boolean;
  private isSampler = false;
  private readonly quiet = new Quiet();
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

  /** The earliest tag of any further output, given that it takes no further input before `inputs`. */
  earliestOutput(inputs: Tag): Tag {
    const { tick, microstep } = this.agenda;
    return earliest({ tick, microstep }, after(inputs, this.lookahead));
  }

  /** Couples an output to an agent that is there from `tick` on, which this one must not have passed. */
  connect(port: number, outlet: Outlet, tick: Tick): void {
    if (tick <= this.joinTick) this.publisher.connect(port, outlet, tick);
    else if (tick < this.leaveTick && !this.hasLeft)
      this.agenda.addDuty(tick, () => this.publisher.connect(port, outlet, tick));
  }

  /** From this tick on, which it must not have reached, the agent takes and makes nothing. */
  leaveAt(tick: Tick): void {
    if (tick >= this.leaveTick) return;
    this.leaveTick = tick;
    this.agenda.addDuty(tick, () => {
      this.publisher.withdraw(tick);
      this.inbox.close();
      this.agenda.clear();
      this.hasLeft = true;
      this.declaredLookahead = Infinity;
    });
  }

  async setUp(wiring: Wiring): Promise<void> {
    try {
      this.probe[ACTIVITY] = activityOf(this.position, 'setUp');
      await this.model.setUp?.(wiring);
      this.declaredLookahead = this.model.lookahead ?? 0;
      this.isSampler = this.model.isSampler === true;
      await this.endTag();
    } catch (error) {
      this.fail(error);
    }
  }

  /**
   * Processes one tag, which must be its next with work and safe: first the internal event, then the inputs.
   * No input may still arrive before the tick `horizon`. Throws `AgentError`.
   */
  process(tick: Tick, microstep: number, horizon: Tick): Pending {
    this.stopwatch.start();
    try {
      if (this.inbox.isPatient) this.takeOverdueInputs(tick, microstep);
      this.tick = tick;
      this.microstep = microstep;
      if (microstep > this.maxMicrosteps) this.checkMicrostep();
      const isInternal = tick === this.agenda.tick && microstep === this.agenda.microstep;
      return (isInternal ? this.execute(horizon) : this.takeInputs())?.catch((error) => this.fail(error));
    } catch (error) {
      return this.fail(error);
    }
  }

  /** A sampler's inputs wait for its next internal event, which halves the tags of a stepped model. */
  private takeOverdueInputs(nowTick: Tick, nowMicrostep: number): void {
    const { inbox } = this;
    this.probe[ACTIVITY] = this.activity + SET_INPUT;
    for (;;) {
      const { tick, microstep } = inbox.next;
      if (tick > nowTick || (tick === nowTick && microstep >= nowMicrostep)) break;
      this.tick = tick;
      while (inbox.take(tick, microstep)) {
        this.inputs++;
        this.model.setInputEvent(tick, inbox.port, inbox.value, microstep);
      }
    }
    this.stopwatch.lap(INPUT);
  }

  private execute(horizon: Tick): Pending {
    const { model, agenda } = this;
    if (this.tick === agenda.dutyTick) {
      agenda.performDuties();
      if (this.hasLeft) return this.rest(Infinity, 0);
      if (agenda.tick > this.tick || agenda.microstep > 0) return this.takeInputs();
    }
    this.probe[ACTIVITY] = this.activity + EXECUTE;
    this.internalEvents++;
    let done: MaybePromise<void> | undefined;
    if (this.isInitializing && this.microstep === this.settledMicrostep) {
      this.isInitializing = false;
      done = model.endInitialization?.();
    } else if (horizon > this.tick && model.executeUntil && !this.isInitializing) {
      done = this.runAhead(horizon);
    } else {
      done = model.executeModel(this.tick, this.microstep);
    }
    return isPromise(done) ? Promise.resolve(done).then(() => this.sendOutputs()) : this.sendOutputs();
  }

  private runAhead(horizon: Tick): Pending {
    const { stop } = this.surroundings.timeline;
    const limit = Math.min(horizon, this.inbox.next.tick, this.agenda.dutyTick, stop + 1);
    const reached = this.model.executeUntil?.(this.tick, limit) as MaybePromise<Tick>;
    if (isPromise(reached)) return Promise.resolve(reached).then((tick) => this.skipTo(tick, limit));
    return this.skipTo(reached, limit);
  }

  private skipTo(tick: Tick, limit: Tick): undefined {
    if (tick === this.tick) return;
    if (!(Number.isInteger(tick) && tick > this.tick && tick < limit))
      throw breach.horizon(this.tick, limit, tick);
    this.tick = tick;
    this.microstep = 0;
  }

  private sendOutputs(): Pending {
    this.stopwatch.lap(STATE);
    this.probe[ACTIVITY] = this.activity + GET_OUTPUT;
    for (;;) {
      const event = this.model.getOutputEvent();
      if (!event) break;
      if (isPromise(event)) return this.sendAwaitedOutputs(event);
      this.send(event);
    }
    this.stopwatch.lap(OUTPUT);
    return this.takeInputs();
  }

  private async sendAwaitedOutputs(first: Promise<OutputEvent | undefined>): Promise<void> {
    for (let event = await first; event; event = await this.model.getOutputEvent()) this.send(event);
    this.stopwatch.lap(OUTPUT);
    return this.takeInputs();
  }

  private send(event: OutputEvent): void {
    if (this.quiet.forbids(this.tick, this.microstep))
      throw breach.lookahead(this.surroundings.timeline, this.declaredLookahead);
    this.outputs++;
    this.publisher.publish(this.tick, this.microstep, event);
  }

  private takeInputs(): Pending {
    const { inbox, tick, microstep } = this;
    while (inbox.take(tick, microstep)) {
      this.probe[ACTIVITY] = this.activity + SET_INPUT;
      this.inputs++;
      this.quiet.extend(tick + this.lookahead, this.agenda.tick, this.agenda.microstep);
      const done = this.model.setInputEvent(tick, inbox.port, inbox.value, microstep);
      if (isPromise(done)) return Promise.resolve(done).then(() => this.takeInputs());
    }
    this.stopwatch.lap(INPUT);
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
    if (!(tick >= this.tick && Math.floor(tick) === tick)) throw breach.nextTime(this.tick, tick);
    const microstep = this.model.getNextEventMicrostep?.() ?? 0;
    if (microstep !== 0 && !(Number.isInteger(microstep) && microstep > 0 && this.isInBounds(microstep)))
      throw breach.nextMicrostep(microstep);
    const isNow = tick === this.tick;
    if (this.isInitializing && !isNow) this.rest(this.tick, this.settledMicrostep);
    else this.rest(tick, isNow ? Math.max(microstep, this.microstep + 1) : microstep);
  }

  /** Ends the tag, with the model's next event at this one. */
  private rest(tick: Tick, microstep: number): undefined {
    this.agenda.set(tick, microstep);
    if (this.isSampler)
      this.inbox.isPatient =
        !(this.isInitializing || this.hasLeft) && this.tick < this.surroundings.timeline.stop;
    this.stopwatch.stop();
    this.probe[ACTIVITY] = IDLE;
    this.probe[PULSE]++;
  }

  /** Initialization ends here. The microstep before it is out of bounds, so nothing else gets this far. */
  private get settledMicrostep(): number {
    return this.maxMicrosteps + 2;
  }

  /** The count starts again where initialization ends. */
  private isInBounds(microstep: number): boolean {
    const { settledMicrostep } = this;
    return (microstep < settledMicrostep ? microstep : microstep - settledMicrostep) <= this.maxMicrosteps;
  }

  private checkMicrostep(): void {
    if (this.isInBounds(this.microstep)) return;
    const isSettling = this.microstep < this.settledMicrostep && this.tick === this.joinTick;
    throw breach.microsteps(this.surroundings.graph, this.position, this.maxMicrosteps, isSettling);
  }

  private fail(error: unknown): never {
    const { graph, timeline } = this.surroundings;
    this.probe[ACTIVITY] = IDLE;
    throw new AgentError(graph.agents[this.position].name, timeline, this.tick, error);
  }
}
