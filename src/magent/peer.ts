import type { Report, Transport } from '../coupling/frame.js';
import { after, earliest, isBefore, latest, NEVER, type Tag } from '../values/tag.js';
import type { Tick } from '../values/time.js';
import type { CycleWatch } from './cycle-watch.js';
import type { MAgent, Pending, Surroundings } from './m-agent.js';
import type { Neighbour } from './neighbour.js';
import { Neighbourhood } from './neighbourhood.js';
import { NOBODY, OWN_PROMISE, PROMISED, type Probe, REACHED, WAITS_FOR } from './probe.js';

/**
 * Conservative (Chandy-Misra-Bryant) synchronisation of one m-agent with neighbours in other processes.
 * It does no I/O: its owner feeds frames to `neighbours`, lets it process while it can, and then lets it block.
 */
export class Peer {
  readonly neighbours: Neighbourhood;
  /** Whether the last flush left something out for an observer. */
  owesObservers = false;

  private readonly stop: Tick;
  private readonly probe: Probe;
  private report: Report | undefined;

  constructor(
    readonly agent: MAgent,
    { graph, timeline, probe }: Surroundings,
    private readonly transport: Transport,
  ) {
    this.neighbours = new Neighbourhood(agent.position, graph, timeline.start);
    this.stop = timeline.stop;
    this.probe = probe;
  }

  /** No further input arrives before this tag. */
  get safeBefore(): Tag {
    const { watch, promisedInside, promisedOutside } = this.neighbours;
    if (this.agent.hasLeft) return NEVER;
    return earliest(watch ? latest(promisedInside, watch.bound) : NEVER, promisedOutside);
  }

  /** The safety rule: a tag is processed only when every input channel has promised to be past it. */
  get canProcess(): boolean {
    const { next } = this.agent;
    if (next.tick > this.stop || !isBefore(next, this.safeBefore)) return false;
    for (const neighbour of this.neighbours.all.values())
      if (neighbour.outbound.holdsBack(next)) return false;
    return true;
  }

  /** Every tag before this tick is done. */
  get reached(): Tick {
    return Math.min(this.agent.next.tick, this.safeBefore.tick);
  }

  get isFinished(): boolean {
    return this.reached > this.stop;
  }

  /**
   * Processes the next tag. `canProcess` must hold. Until it is done, frames may come but no other call.
   *
   * @param lastTick A model that runs ahead stops here at the latest.
   */
  process(lastTick: Tick = Infinity): Pending {
    const { tick, microstep } = this.agent.next;
    this.probe[REACHED] = tick;
    this.neighbours.watch?.noteProgress();
    return this.agent.process(tick, microstep, Math.min(this.safeBefore.tick, lastTick + 1));
  }

  /** Call before waiting. Returns true if the cycle has jumped ahead, so that `canProcess` may now hold. */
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
    const { watch, all, epoch } = this.neighbours;
    const { next } = this.agent;
    const output = this.agent.earliestOutput(this.safeBefore);
    const sendsNullsInside = watch !== undefined && this.admitsNullsInside(watch, output);
    let report: Report | undefined;
    this.owesObservers = false;
    for (const neighbour of all.values()) {
      const promise = this.promiseTo(neighbour, output);
      const watching = neighbour.isInCycle && watch?.isWatching === true;
      if (neighbour.isWatching && watch) report ??= this.currentReport(watch);
      const news = neighbour.isWatching && report !== neighbour.lastReport ? report : undefined;
      const isOwed = neighbour.needsNotice(next, watching) || news !== undefined;
      const hasNull = promise !== neighbour.given && (sendsNullsInside || !neighbour.isInCycle);
      if (!isOwed && !hasNull && !neighbour.hasEvents) continue;
      if (!isOwed && neighbour.canWait && !includeObservers) this.owesObservers = true;
      else if (this.transport.canSend(neighbour.position)) {
        this.transport.send(neighbour.position, neighbour.takeFrame(epoch, promise, watching, news));
      } else if (neighbour.isInCycle) {
        // This round did not get out, so it must not count as creep.
        watch?.noteProgress();
      }
    }
    this.show(next, output);
  }

  /** After a failure: sends the outputs made so far, and promises nothing past the tag that failed. */
  flushLast(): void {
    const { tick, microstep } = this.agent;
    for (const neighbour of this.neighbours.all.values()) {
      const promise = this.promiseTo(neighbour, { tick, microstep });
      this.transport.send(
        neighbour.position,
        neighbour.takeFrame(this.neighbours.epoch, promise, false, undefined),
      );
    }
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

  private admitsNullsInside(watch: CycleWatch, output: Tag): boolean {
    for (const neighbour of this.neighbours.all.values()) {
      if (neighbour.isInCycle && this.promiseTo(neighbour, output) !== neighbour.given) {
        return this.isFinished || watch.admitsNullRound();
      }
    }
    return false;
  }

  /** The same object for as long as nothing in it changes. */
  private currentReport({ survey }: CycleWatch): Report {
    const { all, promisedOutside } = this.neighbours;
    const report = {
      quiet: this.agent.earliestOutput(promisedOutside),
      lookahead: this.agent.lookahead,
      sent: survey.targets.map((target) => (all.get(target) as Neighbour).sent),
      received: survey.sources.map((source) => (all.get(source) as Neighbour).received),
    };
    if (this.report === undefined || !isSameReport(this.report, report)) this.report = report;
    return this.report;
  }

  /** Writes to the probe how far the agent is, and which neighbour it would have to hear from to go on. */
  private show(next: Tag, output: Tag): void {
    const { probe } = this;
    const isSafe = isBefore(next, this.safeBefore);
    let obstacle: Neighbour | undefined;
    for (const neighbour of this.neighbours.all.values()) {
      if (
        isSafe
          ? neighbour.outbound.holdsBack(next)
          : isBefore(neighbour.promised, obstacle?.promised ?? NEVER)
      )
        obstacle = neighbour;
    }
    probe[REACHED] = this.reached;
    probe[OWN_PROMISE] = output.tick;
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
