import type { Tag } from '../values/tag.js';
import { Entry, TagQueue } from '../values/tag-queue.js';
import type { Tick } from '../values/time.js';
import { channelsOf, type Graph, reachable } from './graph.js';
import type { MAgent, Pending, Surroundings } from './m-agent.js';
import { type Probe, REACHED } from './probe.js';

class Seat {
  /** All have one rank, so that agents which step together always join the queue in order. */
  readonly entry = new Entry<Seat>(this, 0);
  /** The round for which the agent was last put in `soon`. */
  round = -1;
  /** For an agent that can run ahead: all others of the thread that can reach it. */
  upstream: readonly MAgent[] | undefined = undefined;
  leastDelay: Tick = 0;

  constructor(readonly agent: MAgent) {}
}

/**
 * Runs the agents of one thread in tag order. Among them the least tag is always safe, so there are no
 * promises. Agents at one tag cannot affect each other, so their order does not matter.
 *
 * Most events arrive at the very next microstep. Those go through a plain list instead of the queue.
 */
export class Sequencer {
  /** The tag in hand, or the last one visited. */
  tick: Tick;
  microstep = -1;
  private readonly queue = new TagQueue<Seat>();
  private readonly seats: readonly Seat[];
  private readonly stop: Tick;
  private readonly probe: Probe;
  /** Counts the tags visited. */
  private round = 0;
  private due: Seat[] = [];
  private dueCount = 0;
  private soon: Seat[] = [];
  private soonCount = 0;

  constructor(agents: readonly MAgent[], { timeline, probe }: Surroundings) {
    this.tick = timeline.start;
    this.stop = timeline.stop;
    this.probe = probe;
    this.seats = agents.map((agent) => new Seat(agent));
    for (const seat of this.seats)
      seat.agent.inbox.onCall = (tick, microstep) => this.wake(seat, tick, microstep);
  }

  /** Call once the agents are set up, and after each change to the run. */
  adopt(graph: Graph): void {
    const { into } = channelsOf(graph);
    // A change may bring work for a tag that other agents of the thread have passed.
    this.microstep = -1;
    this.tick = -Infinity;
    this.dueCount = this.soonCount = 0;
    this.round++;
    for (const seat of this.seats) {
      const { position } = seat.agent;
      if (graph.agents[position].runsAhead) {
        const others = reachable(into, position);
        others.delete(position);
        seat.upstream = this.seats.flatMap(({ agent }) => (others.has(agent.position) ? agent : []));
        seat.leastDelay = Math.min(...into[position].values());
      }
      this.reschedule(seat);
    }
  }

  get isFinished(): boolean {
    return this.nextTick > this.stop;
  }

  get nextTick(): Tick {
    return this.dueCount + this.soonCount > 0 ? this.tick : this.queue.first.tick;
  }

  /** The next tag with work, as far as the inputs received so far show. */
  get next(): Tag {
    const { tick, microstep } = this;
    const { first } = this.queue;
    if (this.dueCount > 0 || (first.tick === tick && first.microstep === microstep))
      return { tick, microstep };
    if (this.soonCount > 0) return { tick, microstep: microstep + 1 };
    return { tick: first.tick, microstep: first.tick === Infinity ? 0 : first.microstep };
  }

  /**
   * Lets agents process a tag up to `limit` times, up to `lastTick`. It stops early at an asynchronous one.
   *
   * @param horizon No input from another thread arrives before this tick.
   */
  run(limit: number, lastTick: Tick = Infinity, horizon: Tick = Infinity): Pending {
    const last = Math.min(lastTick, this.stop);
    for (let count = 0; count < limit; count++) {
      const seat = this.dueCount > 0 ? this.due[--this.dueCount] : this.nextSeat(last);
      if (seat === undefined) break;
      const { upstream, agent } = seat;
      const clear = upstream === undefined ? this.tick : horizonOf(upstream, seat.leastDelay, horizon);
      const pending = agent.process(this.tick, this.microstep, clear);
      if (pending) return this.rescheduleAfter(pending, seat);
      this.reschedule(seat);
    }
    return undefined;
  }

  /** A closure in the loop above would cost an allocation at every tag. */
  private rescheduleAfter(pending: Promise<void>, seat: Seat): Promise<void> {
    return pending.then(() => this.reschedule(seat));
  }

  private nextSeat(lastTick: Tick): Seat | undefined {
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
    if (first.tick > lastTick) return undefined;
    this.tick = first.tick;
    this.microstep = first.microstep;
    this.probe[REACHED] = first.tick;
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
    let { tick, microstep } = agent.agenda;
    if (tick === this.tick && microstep === this.microstep + 1) {
      this.wake(seat, tick, microstep);
      tick = Infinity;
    }
    if (!agent.inbox.isPatient) {
      const input = agent.inbox.next;
      if (input.tick === this.tick && input.microstep === this.microstep + 1) {
        this.wake(seat, input.tick, input.microstep);
      } else if (input.tick < tick || (input.tick === tick && input.microstep < microstep)) {
        tick = input.tick;
        microstep = input.microstep;
      }
    } else if (agent.agenda.tick > this.stop) {
      // Its inputs would otherwise wait for ever.
      tick = this.stop;
      microstep = 0;
    }
    if (tick !== entry.tick || microstep !== entry.microstep) this.queue.move(entry, tick, microstep);
  }
}

/** Until an agent makes an output, only the work that others already have can lead to an input for it. */
function horizonOf(upstream: readonly MAgent[], leastDelay: Tick, outside: Tick): Tick {
  let least = Infinity;
  for (const { agenda, inbox } of upstream)
    least = Math.min(least, agenda.tick, inbox.isPatient ? Infinity : inbox.next.tick);
  return Math.min(least + leastDelay, outside);
}
