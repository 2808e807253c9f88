import type { EventSink } from '../coupling/coupling.js';
import type { Frame, Report, Transport } from '../coupling/frame.js';
import { after, earliest, isBefore, latest, NEVER, type Tag } from '../values/tag.js';
import type { Tick } from '../values/time.js';
import { CycleWatch } from './cycle-watch.js';
import { channelsOf, cycleOf } from './graph.js';
import type { MAgent, Pending, Surroundings } from './m-agent.js';
import { Neighbour } from './neighbour.js';
import { REACHED } from './probe.js';
import type { RemoteEnds } from './wiring.js';

/**
 * Conservative (Chandy-Misra-Bryant) synchronisation of one m-agent with neighbours in other processes.
 * It does no I/O: its owner feeds it frames, lets it process while it can, and then lets it flush.
 */
export class Peer implements RemoteEnds {
  /** Whether the last flush left something out for an observer. */
  owesObservers = false;

  private readonly neighbours = new Map<number, Neighbour>();
  private readonly inlets = new Map<number, EventSink>();
  private readonly watch: CycleWatch | undefined;
  private readonly stop: Tick;
  /** The least promise of the input channels from inside the agent's cycle, and of all the others. */
  private promisedInside = NEVER;
  private promisedOutside = NEVER;
  private report: Report | undefined;

  constructor(
    private readonly agent: MAgent,
    private readonly surroundings: Surroundings,
    private readonly transport: Transport,
  ) {
    const { graph, timeline } = surroundings;
    const self = agent.position;
    const channels = channelsOf(graph);
    const members = cycleOf(channels, self);
    const start = { tick: timeline.start, microstep: 0 };
    for (const [source, delay] of channels.into[self]) this.neighbour(source).promised = after(start, delay);
    for (const [target, delay] of channels.from[self]) this.neighbour(target).delay = delay;
    for (const member of members) if (member !== self) this.neighbour(member).isInCycle = true;
    this.watch = members.length > 0 ? new CycleWatch(graph, channels, self, members) : undefined;
    this.stop = timeline.stop;
    this.gatherPromises();
  }

  /** No further input arrives before this tag. */
  get safeBefore(): Tag {
    const inside = this.watch ? latest(this.promisedInside, this.watch.bound) : NEVER;
    return earliest(inside, this.promisedOutside);
  }

  /** The safety rule: a tag is processed only when every input channel has promised to be past it. */
  get canProcess(): boolean {
    const { next } = this.agent;
    if (next.tick > this.stop || !isBefore(next, this.safeBefore)) return false;
    for (const neighbour of this.neighbours.values()) if (neighbour.holdsBack(next)) return false;
    return true;
  }

  /** Every tag before this tick is done. */
  get reached(): Tick {
    return Math.min(this.agent.next.tick, this.safeBefore.tick);
  }

  get isFinished(): boolean {
    return this.reached > this.stop;
  }

  /** Processes the next tag. `canProcess` must hold. Until it is done, the only legal call is `receive`. */
  process(): Pending {
    const { tick, microstep } = this.agent.next;
    this.surroundings.probe[REACHED] = tick;
    this.watch?.noteProgress();
    return this.agent.process(tick, microstep, this.safeBefore.tick);
  }

  receive(from: number, frame: Frame): void {
    for (const [coupling, tick, microstep, value] of frame.events) {
      (this.inlets.get(coupling) as EventSink).put(tick, microstep, value);
    }
    this.neighbour(from).accept(frame);
    if (frame.report) this.watch?.survey.record(from, frame.report);
    this.gatherPromises();
  }

  /** Call when `canProcess` is false. Returns true if the cycle has jumped ahead, so that it may now hold. */
  block(includeObservers: boolean): boolean {
    if (this.tryJump()) return true;
    this.flush(includeObservers);
    // The flush may have begun a watch for which the reports are already here.
    return this.tryJump();
  }

  /**
   * Sends each neighbour what is new for it, in one frame: events, the promise, window notices, a report.
   * Observers get theirs only if `includeObservers`.
   */
  flush(includeObservers: boolean): void {
    const { watch } = this;
    const { next } = this.agent;
    const output = this.agent.earliestOutput(this.safeBefore);
    const sendsNullsInside = watch !== undefined && this.admitsNullsInside(watch, output);
    let report: Report | undefined;
    this.owesObservers = false;
    for (const neighbour of this.neighbours.values()) {
      const promise = this.promiseTo(neighbour, output);
      const watching = neighbour.isInCycle && watch?.isWatching === true;
      if (neighbour.isWatching && watch) report ??= this.currentReport(watch);
      const news = neighbour.isWatching && report !== neighbour.lastReport ? report : undefined;
      const isOwed = neighbour.needsNotice(next, watching) || news !== undefined;
      const hasNull = promise !== neighbour.given && (sendsNullsInside || !neighbour.isInCycle);
      if (!isOwed && !hasNull && !neighbour.hasEvents) continue;
      if (!isOwed && neighbour.canWait && !includeObservers) this.owesObservers = true;
      else if (this.transport.canSend(neighbour.position)) {
        this.transport.send(neighbour.position, neighbour.takeFrame(promise, watching, news));
      } else if (neighbour.isInCycle) {
        // This round did not get out, so it must not count as creep.
        watch?.noteProgress();
      }
    }
  }

  /** After a failure: sends the outputs made so far, and promises nothing past the tag that failed. */
  flushLast(): void {
    const { tick, microstep } = this.agent;
    for (const neighbour of this.neighbours.values()) {
      const promise = this.promiseTo(neighbour, { tick, microstep });
      this.transport.send(neighbour.position, neighbour.takeFrame(promise, false, undefined));
    }
  }

  sinkTo(target: number, coupling: number): EventSink {
    const neighbour = this.neighbour(target);
    return {
      put: (tick, microstep, value) => {
        const arrival = { tick, microstep };
        neighbour.enqueue(coupling, arrival, value);
        if (neighbour.isInCycle) this.watch?.noteSent(arrival);
      },
    };
  }

  deliverTo(inlet: EventSink, coupling: number): void {
    this.inlets.set(coupling, inlet);
  }

  private tryJump(): boolean {
    return this.watch?.isWatching === true && this.watch.jump(this.currentReport(this.watch));
  }

  /** The very object `neighbour.given` unless the promise has advanced. */
  private promiseTo(neighbour: Neighbour, output: Tag): Tag {
    if (neighbour.delay === undefined) return neighbour.given;
    const arrival = after(output, neighbour.delay);
    return latest(neighbour.given, arrival.tick > this.stop ? NEVER : arrival);
  }

  private admitsNullsInside(watch: CycleWatch, output: Tag): boolean {
    for (const neighbour of this.neighbours.values()) {
      if (neighbour.isInCycle && this.promiseTo(neighbour, output) !== neighbour.given) {
        return this.isFinished || watch.admitsNullRound();
      }
    }
    return false;
  }

  private gatherPromises(): void {
    let inside = NEVER;
    let outside = NEVER;
    for (const { promised, isInCycle } of this.neighbours.values()) {
      if (isInCycle) inside = earliest(inside, promised);
      else outside = earliest(outside, promised);
    }
    if (isBefore(this.promisedOutside, outside)) this.watch?.noteProgress();
    this.promisedInside = inside;
    this.promisedOutside = outside;
  }

  /** The same object for as long as nothing in it changes. */
  private currentReport({ survey }: CycleWatch): Report {
    const report = {
      quiet: this.agent.earliestOutput(this.promisedOutside),
      lookahead: this.agent.lookahead,
      sent: survey.targets.map((target) => this.neighbour(target).sent),
      received: survey.sources.map((source) => this.neighbour(source).received),
    };
    if (this.report === undefined || !isSameReport(this.report, report)) this.report = report;
    return this.report;
  }

  private neighbour(position: number): Neighbour {
    let neighbour = this.neighbours.get(position);
    if (!neighbour) {
      neighbour = new Neighbour(position, this.surroundings.graph.agents[position].isObserver);
      this.neighbours.set(position, neighbour);
    }
    return neighbour;
  }
}

function isSameReport(a: Report, b: Report): boolean {
  return (
    a.quiet.tick === b.quiet.tick &&
    a.quiet.microstep === b.quiet.microstep &&
    a.lookahead === b.lookahead &&
    a.sent.every((count, at) => count === b.sent[at]) &&
    a.received.every((count, at) => count === b.received[at])
  );
}
