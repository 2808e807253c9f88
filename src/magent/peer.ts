import type { Report, Transport } from '../coupling/frame.js';
import { after, earliest, isBefore, latest, NEVER, type Tag } from '../values/tag.js';
import type { Tick } from '../values/time.js';
import type { CycleWatch } from './cycle-watch.js';
import type { Graph } from './graph.js';
import type { Group } from './group.js';
import type { Pending, Surroundings } from './m-agent.js';
import type { Neighbour } from './neighbour.js';
import { Neighbourhood } from './neighbourhood.js';
import { NOBODY, OWN_PROMISE, PROMISED, type Probe, REACHED, WAITS_FOR } from './probe.js';

/**
 * Conservative (Chandy-Misra-Bryant) synchronisation of one thread's m-agents with those of other threads.
 * It does no I/O: its owner feeds frames to `neighbours`, lets it process while it can, and then lets it block.
 */
export class Peer {
  readonly neighbours: Neighbourhood;
  /** Whether the last flush left out an observer that has not heard the last of this group. */
  owesObservers = false;

  private readonly stop: Tick;
  private readonly probe: Probe;
  private report: Report | undefined;

  constructor(
    private readonly group: Group,
    { graph, timeline, probe }: Surroundings,
    private readonly transport: Transport,
  ) {
    this.neighbours = new Neighbourhood(group.leader, group.contract(graph), timeline.start);
    this.stop = timeline.stop;
    this.probe = probe;
  }

  /** The next tag with work, as far as the inputs received so far show. */
  private get next(): Tag {
    return this.group.sequencer.next;
  }

  /** No further input arrives before this tag. */
  get safeBefore(): Tag {
    const { watch, promisedInside, promisedOutside } = this.neighbours;
    if (this.group.hasLeft) return NEVER;
    return earliest(watch ? latest(promisedInside, watch.bound) : NEVER, promisedOutside);
  }

  /**
   * The tick of the next tag, if that may be processed. The safety rule: a tag is processed only when every
   * input channel has promised to be past it.
   */
  get readyTick(): Tick | undefined {
    const { next } = this;
    if (next.tick > this.stop || !isBefore(next, this.safeBefore)) return undefined;
    const { list } = this.neighbours;
    for (let at = 0; at < list.length; at++) if (list[at].outbound.holdsBack(next)) return undefined;
    return next.tick;
  }

  /** Every tag before this tick is done. */
  get reached(): Tick {
    return Math.min(this.group.sequencer.nextTick, this.safeBefore.tick);
  }

  get isFinished(): boolean {
    return this.reached > this.stop;
  }

  /**
   * Lets one agent process the next tag. It must be ready. Until it is done, frames may come but no other call.
   *
   * @param lastTick A model that runs ahead stops here at the latest.
   */
  process(lastTick: Tick = Infinity): Pending {
    this.neighbours.watch?.noteProgress();
    return this.group.sequencer.run(1, Infinity, Math.min(this.safeBefore.tick, lastTick + 1));
  }

  /** Moves to a graph that differs from `tick` on. `wire` makes its new couplings. */
  amend(graph: Graph, tick: Tick, wire: () => void): void {
    this.neighbours.amend(this.group.contract(graph), tick, () => {
      wire();
      this.group.adopt(graph);
    });
  }

  /** Call before waiting. Returns true if the cycle has jumped ahead, so that a tag may now be ready. */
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
    const { watch, list, epoch } = this.neighbours;
    const { next, safeBefore } = this;
    for (let at = 0; at < list.length; at++) {
      const neighbour = list[at];
      const { position, delay, given } = neighbour;
      neighbour.offer =
        delay === undefined || (!includeObservers && neighbour.canWait)
          ? given
          : this.promiseTo(neighbour, this.group.earliestOutput(safeBefore, position));
    }
    const sendsNullsInside = watch !== undefined && this.admitsNullsInside(watch);
    let report: Report | undefined;
    this.owesObservers = false;
    for (let at = 0; at < list.length; at++) {
      const neighbour = list[at];
      if (!includeObservers && neighbour.canWait) {
        this.owesObservers ||= neighbour.given !== NEVER;
        continue;
      }
      const promise = neighbour.offer;
      const watching = neighbour.isInCycle && watch?.isWatching === true;
      if (neighbour.isWatching && watch) report ??= this.currentReport(watch);
      const news = neighbour.isWatching && report !== neighbour.lastReport ? report : undefined;
      const isOwed = neighbour.needsNotice(next, watching) || news !== undefined;
      const hasNull = promise !== neighbour.given && (sendsNullsInside || !neighbour.isInCycle);
      if (!isOwed && !hasNull && !neighbour.hasEvents) continue;
      if (this.transport.canSend(neighbour.position)) {
        this.transport.send(neighbour.position, neighbour.takeFrame(epoch, promise, watching, news));
      } else if (neighbour.isInCycle) {
        // This round did not get out, so it must not count as creep.
        watch?.noteProgress();
      }
    }
    this.transport.dispatch?.();
  }

  /** After a failure: sends the outputs made so far, and promises nothing past the tag that failed. */
  flushLast(): void {
    const { tick, microstep } = this.group.sequencer;
    for (const neighbour of this.neighbours.list) {
      const promise = this.promiseTo(neighbour, { tick, microstep });
      this.transport.send(
        neighbour.position,
        neighbour.takeFrame(this.neighbours.epoch, promise, false, undefined),
      );
    }
    this.transport.dispatch?.();
  }

  private tryJump(): boolean {
    const { watch } = this.neighbours;
    return watch?.isWatching === true && watch.jump(this.currentReport(watch));
  }

  /** The very object `neighbour.given` unless the promise has advanced. */
  private promiseTo(neighbour: Neighbour, output: Tag): Tag {
    if (neighbour.delay === undefined) return neighbour.given;
    const arrival = after(output, neighbour.delay);
    return latest(neighbour.given, arrival.tick > this.stop ? NEVER : arrival);
  }

  private admitsNullsInside(watch: CycleWatch): boolean {
    const hasNull = this.neighbours.list.some(({ isInCycle, offer, given }) => isInCycle && offer !== given);
    return hasNull && (this.isFinished || watch.admitsNullRound());
  }

  /** The same object for as long as nothing in it changes. */
  private currentReport({ survey }: CycleWatch): Report {
    const { all, promisedOutside } = this.neighbours;
    const report = {
      quiet: this.group.earliestOutput(promisedOutside),
      lookahead: this.group.lookahead,
      sent: survey.targets.map((target) => (all.get(target) as Neighbour).sent),
      received: survey.sources.map((source) => (all.get(source) as Neighbour).received),
    };
    if (this.report === undefined || !isSameReport(this.report, report)) this.report = report;
    return this.report;
  }

  /** Writes to the probe how far the group is, and which neighbour it would have to hear from to go on. */
  show(): void {
    const { probe, next, safeBefore } = this;
    const isSafe = isBefore(next, safeBefore);
    let obstacle: Neighbour | undefined;
    const { list } = this.neighbours;
    for (let at = 0; at < list.length; at++) {
      const neighbour = list[at];
      if (
        isSafe
          ? neighbour.outbound.holdsBack(next)
          : isBefore(neighbour.promised, obstacle?.promised ?? NEVER)
      )
        obstacle = neighbour;
    }
    probe[REACHED] = Math.min(next.tick, safeBefore.tick);
    probe[OWN_PROMISE] = this.group.earliestOutput(safeBefore).tick;
    probe[WAITS_FOR] = obstacle?.position ?? NOBODY;
    probe[PROMISED] = obstacle && !isSafe ? obstacle.promised.tick : Number.NaN;
  }
}

function isSameReport(a: Report, b: Report): boolean {
  const isSame = (x: readonly number[], y: readonly number[]): boolean =>
    x.length === y.length && x.every((count, at) => count === y[at]);
  return (
    a.quiet.tick === b.quiet.tick &&
    a.quiet.microstep === b.quiet.microstep &&
    a.lookahead === b.lookahead &&
    isSame(a.sent, b.sent) &&
    isSame(a.received, b.received)
  );
}
