import { type Entry, TagQueue } from '../values/tag-queue.js';
import type { Tick } from '../values/time.js';
import type { Value } from '../values/value.js';
import type { EventSink } from './coupling.js';
import { Reducer, type Reduction } from './reduce.js';

/** The receiving end of one coupling: its events in the order they were sent, in a ring that can grow. */
class Inlet implements EventSink {
  readonly entry: Entry<Inlet>;
  readonly slot: number;
  /** Tick and microstep of each event, side by side. */
  private tags = [0.5, 0, 0, 0];
  private values: (Value | undefined)[] = [undefined, undefined];
  private head = 0;
  private length = 0;

  constructor(
    private readonly inbox: Inbox,
    private readonly queue: TagQueue<Inlet>,
    readonly port: number,
    readonly reducer: Reducer | undefined,
    isThereAtStart: boolean,
  ) {
    this.entry = queue.add(this);
    this.slot = reducer?.addSource(isThereAtStart) ?? 0;
  }

  put(tick: Tick, microstep: number, value: Value | undefined): void {
    if (this.inbox.isClosed) return;
    if (this.length === this.values.length) this.grow();
    const at = (this.head + this.length++) & (this.values.length - 1);
    this.tags[2 * at] = tick;
    this.tags[2 * at + 1] = microstep;
    this.values[at] = value;
    if (this.length > 1) return;
    this.queue.move(this.entry, tick, microstep);
    if (this.entry.slot === 0) this.inbox.onEarlier(tick, microstep);
  }

  shift(): Value {
    const value = this.values[this.head] as Value;
    this.values[this.head] = undefined;
    this.head = (this.head + 1) & (this.values.length - 1);
    if (--this.length === 0) this.queue.move(this.entry, Infinity, 0);
    else this.queue.move(this.entry, this.tags[2 * this.head], this.tags[2 * this.head + 1] | 0);
    return value;
  }

  /** The ring is full. Laid twice end to end, it holds the same events in one run from `head`. */
  private grow(): void {
    this.tags = this.tags.concat(this.tags);
    this.values = this.values.concat(this.values);
    this.values.fill(undefined, 0, this.head).fill(undefined, this.head + this.length);
  }
}

/** An agent's pending inputs, ordered by tag, then by coupling, then as they were sent. */
export class Inbox {
  /** Told when an event becomes the first in line. */
  onEarlier: (tick: Tick, microstep: number) => void = () => {};
  /** The input found by the last successful `take`. */
  port = 0;
  value: Value = null;
  isClosed = false;

  private readonly queue = new TagQueue<Inlet>();
  private readonly reducers = new Map<number, Reducer>();
  private readonly changed: Reducer[] = [];

  constructor() {
    // An inlet that stays empty, so that there is always a first one.
    this.connect(-1);
  }

  /** Adds a coupling to an input. Couplings must be added in the scenario's order. */
  connect(port: number, reduce?: Reduction, isThereAtStart = true): EventSink {
    if (reduce && !this.reducers.has(port)) this.reducers.set(port, new Reducer(port, reduce));
    return new Inlet(this, this.queue, port, this.reducers.get(port), isThereAtStart);
  }

  /** Drops what is pending, and all that comes later. */
  close(): void {
    this.isClosed = true;
    while (this.queue.first.tick < Infinity) this.queue.first.item.shift();
  }

  /** The tag of the first pending input, valid until the inbox changes. */
  get next(): Entry<unknown> {
    return this.queue.first;
  }

  /** Moves this tag's next input to `port` and `value`. Reduced inputs come last, once per tag. */
  take(tick: Tick, microstep: number): boolean {
    for (let first = this.queue.first; first.tick === tick; first = this.queue.first) {
      if (first.microstep !== microstep) break;
      const inlet = first.item;
      const { reducer } = inlet;
      if (reducer === undefined) {
        this.port = inlet.port;
        this.value = inlet.shift();
        return true;
      }
      reducer.hold(inlet.slot, inlet.shift());
      if (!reducer.changed) this.changed.push(reducer);
      reducer.changed = true;
    }
    return this.changed.length > 0 && this.takeReduced();
  }

  private takeReduced(): boolean {
    for (let reducer = this.changed.shift(); reducer; reducer = this.changed.shift()) {
      reducer.changed = false;
      const value = reducer.result();
      if (value === undefined) continue;
      this.port = reducer.port;
      this.value = value;
      return true;
    }
    return false;
  }
}
