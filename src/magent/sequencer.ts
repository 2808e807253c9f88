import { type Entry, TagQueue } from '../values/tag-queue.js';
import type { Tick } from '../values/time.js';
import { channelsOf, reachable } from './graph.js';
import type { MAgent, Pending, Surroundings } from './m-agent.js';
import { REACHED } from './probe.js';

class Seat {
  readonly entry: Entry<Seat>;
  /** The round for which the agent was last put in `soon`. */
  round = -1;
  /** For an agent that can run ahead: all others that can reach it. */
  upstream: readonly MAgent[] | undefined = undefined;
  leastDelay: Tick = 0;

  constructor(
    readonly agent: MAgent,
    queue: TagQueue<Seat>,
  ) {
    this.entry = queue.add(this);
  }
}

/**
 * Runs all agents of a run in one thread, in tag order. The least tag is always safe, so there are no
 * promises. Agents at one tag cannot affect each other, so their order does not matter.
 *
 * Most events arrive at the very next microstep. Those go through a plain list instead of the heap.
 */
export class Sequencer {
  private readonly queue = new TagQueue<Seat>();
  private tick: Tick;
  private microstep = -1;
  private lastTick: Tick = Infinity;
  /** Counts the tags visited. */
  private round = 0;
  private due: Seat[] = [];
  private dueCount = 0;
  private soon: Seat[] = [];
  private soonCount = 0;

  /** @param agents Every agent of the run, in order, and already set up. */
  constructor(
    agents: readonly MAgent[],
    private readonly surroundings: Surroundings,
  ) {
    this.tick = surroundings.timeline.start;
    const { into } = channelsOf(surroundings.graph);
    const seats = agents.map((agent) => new Seat(agent, this.queue));
    for (const seat of seats) {
      const { position, inbox } = seat.agent;
      inbox.onEarlier = (tick, microstep) => this.wake(seat, tick, microstep);
      if (surroundings.graph.agents[position].runsAhead) {
        const others = [...reachable(into, position)].filter((other) => other !== position);
        seat.upstream = others.map((other) => agents[other]);
        seat.leastDelay = Math.min(...into[position].values());
      }
      this.reschedule(seat);
    }
  }

  get isFinished(): boolean {
    return this.dueCount + this.soonCount === 0 && this.queue.first.tick > this.surroundings.timeline.stop;
  }

  /** The tick of the next tag. */
  get nextTick(): Tick {
    return this.dueCount + this.soonCount > 0 ? this.tick : this.queue.first.tick;
  }

  /** Lets agents process a tag up to `limit` times, up to `lastTick`. It stops early at an asynchronous one. */
  run(limit: number, lastTick: Tick = Infinity): Pending {
    this.lastTick = Math.min(lastTick, this.surroundings.timeline.stop);
    for (let count = 0; count < limit; count++) {
      const seat = this.dueCount > 0 ? this.due[--this.dueCount] : this.nextSeat();
      if (seat === undefined) break;
      const horizon = seat.upstream === undefined ? this.tick : horizonOf(seat.upstream, seat.leastDelay);
      const pending = seat.agent.process(this.tick, this.microstep, horizon);
      if (pending) return pending.then(() => this.reschedule(seat));
      this.reschedule(seat);
    }
    return undefined;
  }

  private nextSeat(): Seat | undefined {
    const { first } = this.queue;
    if (first.tick === this.tick && first.microstep === this.microstep) return first.item;
    this.round++;
    if (this.soonCount > 0) {
      const { soon } = this;
      this.microstep++;
      this.soon = this.due;
      this.due = soon;
      this.dueCount = this.soonCount - 1;
      this.soonCount = 0;
      return soon[this.dueCount];
    }
    if (first.tick > this.lastTick) return undefined;
    this.tick = first.tick;
    this.microstep = first.microstep;
    this.surroundings.probe[REACHED] = first.tick;
    return first.item;
  }

  private wake(seat: Seat, tick: Tick, microstep: number): void {
    const { entry } = seat;
    if (tick === this.tick && microstep === this.microstep + 1) {
      if (seat.round !== this.round) this.soon[this.soonCount++] = seat;
      seat.round = this.round;
    } else if (tick < entry.tick || (tick === entry.tick && microstep < entry.microstep)) {
      this.queue.move(entry, tick, microstep);
    }
  }

  private reschedule(seat: Seat): void {
    const { agent, entry } = seat;
    let tick = agent.internalTick;
    let microstep = agent.internalMicrostep;
    if (tick === this.tick && microstep === this.microstep + 1) {
      this.wake(seat, tick, microstep);
      tick = Infinity;
    }
    const input = agent.inbox.next;
    if (input.tick === this.tick && input.microstep === this.microstep + 1) {
      this.wake(seat, input.tick, input.microstep);
    } else if (input.tick < tick || (input.tick === tick && input.microstep < microstep)) {
      tick = input.tick;
      microstep = input.microstep;
    }
    if (tick !== entry.tick || microstep !== entry.microstep) this.queue.move(entry, tick, microstep);
  }
}

/** Until an agent makes an output, only the work that others already have can lead to an input for it. */
function horizonOf(upstream: readonly MAgent[], leastDelay: Tick): Tick {
  let least = Infinity;
  for (const other of upstream) least = Math.min(least, other.internalTick, other.inbox.next.tick);
  return least + leastDelay;
}
