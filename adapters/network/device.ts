import type { AgentContext, Random, Tick } from 'consort/adapter';
import type { Agenda } from './agenda.js';
import type { Hop } from './routing.js';

/** A packet as one link sees it. */
export interface Transmission {
  /** How long it occupies the link. */
  readonly duration: Tick;
  /** Called once, unless `fail` is. */
  arrive(now: Tick): void;
  fail(cause: 'dropped' | 'lost'): void;
}

interface Waiting {
  readonly transmission: Transmission;
  behind: Waiting | undefined;
}

/** One direction of a link: a drop-tail queue, a transmitter and the wire. */
export class Device {
  readonly delay: Tick;

  private readonly random: Random;
  private busy = false;
  private waiting = 0;
  private head: Waiting | undefined = undefined;
  private tail: Waiting | undefined = undefined;

  constructor(
    readonly hop: Hop,
    private readonly agenda: Agenda,
    context: AgentContext,
  ) {
    this.delay = context.timeline.toTicks(hop.link.delay);
    // Named by its ends, so that adding or reordering links leaves this one's losses alone.
    this.random = context.random(JSON.stringify([hop.from, hop.to]));
  }

  send(now: Tick, transmission: Transmission): void {
    if (!this.busy) this.transmit(now, transmission);
    else if (this.waiting < this.hop.link.queue) this.enqueue(transmission);
    else transmission.fail('dropped');
  }

  private enqueue(transmission: Transmission): void {
    const last: Waiting = { transmission, behind: undefined };
    if (this.head && this.tail) this.tail.behind = last;
    else this.head = last;
    this.tail = last;
    this.waiting++;
  }

  /** The end of the transmission is scheduled before the arrival, which decides ties as ns-3 does. */
  private transmit(now: Tick, transmission: Transmission): void {
    const { loss } = this.hop.link;
    const end = now + transmission.duration;
    this.busy = true;
    this.agenda.schedule(end, this.transmitNext);
    if (loss > 0 && this.random() < loss) transmission.fail('lost');
    else this.agenda.schedule(end + this.delay, (time) => transmission.arrive(time));
  }

  private readonly transmitNext = (now: Tick): void => {
    const first = this.head;
    this.busy = false;
    if (!first) return;
    this.head = first.behind;
    this.waiting--;
    this.transmit(now, first.transmission);
  };
}
