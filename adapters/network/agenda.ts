import type { Tick } from 'consort/adapter';
import TinyQueue from 'tinyqueue';

interface Entry {
  readonly time: Tick;
  readonly order: number;
  readonly action: (now: Tick) => void;
}

/** The network's future events. Those of one tick run in the order they were scheduled, as in ns-3. */
export class Agenda {
  private readonly entries = new TinyQueue<Entry>([], (a, b) => a.time - b.time || a.order - b.order);
  private scheduled = 0;

  get next(): Tick {
    return this.entries.peek()?.time ?? Infinity;
  }

  schedule(time: Tick, action: (now: Tick) => void): void {
    this.entries.push({ time, order: this.scheduled++, action });
  }

  /** Runs the events of this tick, including any that they schedule for it. */
  run(now: Tick): void {
    while (this.next === now) this.entries.pop()?.action(now);
  }
}
