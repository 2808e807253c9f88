import type { Tick, Timeline } from 'consort/adapter';
import type { Device, Transmission } from './device.js';
import { packetSizes, transmissionTime } from './framing.js';

/** A message under way. It is delivered once all its packets have arrived. */
interface Message {
  readonly deliver: (() => void) | undefined;
  missing: number;
  failed: boolean;
}

/** Carries messages of one size along one route, as UDP does: in order, and with no second try. */
export class DatagramFlow {
  /** Messages. One that fails in several of its packets counts under the first cause. */
  readonly counts = { sent: 0, delivered: 0, dropped: 0, lost: 0 };
  /** For each packet of a message, its transmission time on each hop. */
  readonly durations: readonly (readonly Tick[])[];

  constructor(
    size: number,
    readonly devices: readonly Device[],
    timeline: Timeline,
  ) {
    this.durations = packetSizes(size).map((bytes) =>
      devices.map(({ hop }) => transmissionTime(bytes, hop.link.rate, timeline)),
    );
  }

  /** The time a message takes through an idle network. Other traffic can only add to it. */
  leastTransit(): Tick {
    const arrivals = this.durations.map(() => 0);
    for (const [hop, { delay }] of this.devices.entries()) {
      let free = 0;
      for (const [packet, durations] of this.durations.entries()) {
        free = Math.max(free, arrivals[packet]) + durations[hop];
        arrivals[packet] = free + delay;
      }
    }
    return arrivals[arrivals.length - 1];
  }

  send(now: Tick, deliver: (() => void) | undefined): void {
    const message: Message = { deliver, missing: this.durations.length, failed: false };
    this.counts.sent++;
    for (const durations of this.durations) this.devices[0].send(now, new Packet(this, message, durations));
  }
}

class Packet implements Transmission {
  private hop = 0;

  constructor(
    private readonly flow: DatagramFlow,
    private readonly message: Message,
    private readonly durations: readonly Tick[],
  ) {}

  get duration(): Tick {
    return this.durations[this.hop];
  }

  arrive(now: Tick): void {
    const { flow, message } = this;
    if (++this.hop < flow.devices.length) {
      flow.devices[this.hop].send(now, this);
    } else if (--message.missing === 0) {
      flow.counts.delivered++;
      message.deliver?.();
    }
  }

  fail(cause: 'dropped' | 'lost'): void {
    if (!this.message.failed) this.flow.counts[cause]++;
    this.message.failed = true;
  }
}
