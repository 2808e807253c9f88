import type { Tick } from './time.js';

/** An item's place in a `TagQueue`. Only the queue writes to it. */
export class Entry<T> {
  tick: Tick = Infinity;
  microstep = 0;

  constructor(
    readonly item: T,
    /** Decides between equal tags: the lower rank comes first. */
    readonly rank: number,
    public slot: number,
  ) {}
}

/**
 * A binary heap over a set of items that only grows, each with a tag that can move. An idle item stays in the heap
 * at `Infinity`, so the hot path neither allocates nor resizes.
 */
export class TagQueue<T> {
  private readonly heap: Entry<T>[] = [];

  /** Items rank in the order they are added. */
  add(item: T): Entry<T> {
    const entry = new Entry(item, this.heap.length, this.heap.length);
    this.heap.push(entry);
    return entry;
  }

  /** The entry with the least tag. The queue must not be empty. */
  get first(): Entry<T> {
    return this.heap[0];
  }

  move(entry: Entry<T>, tick: Tick, microstep: number): void {
    const sooner = tick < entry.tick || (tick === entry.tick && microstep < entry.microstep);
    entry.tick = tick;
    entry.microstep = microstep;
    if (sooner) this.raise(entry);
    else this.sink(entry);
  }

  private raise(entry: Entry<T>): void {
    const { heap } = this;
    let slot = entry.slot;
    while (slot > 0) {
      const parent = heap[(slot - 1) >> 1];
      if (!precedes(entry, parent)) break;
      heap[slot] = parent;
      parent.slot = slot;
      slot = (slot - 1) >> 1;
    }
    heap[slot] = entry;
    entry.slot = slot;
  }

  private sink(entry: Entry<T>): void {
    const { heap } = this;
    let slot = entry.slot;
    for (let left = 2 * slot + 1; left < heap.length; left = 2 * slot + 1) {
      const least = left + 1 < heap.length && precedes(heap[left + 1], heap[left]) ? left + 1 : left;
      const child = heap[least];
      if (!precedes(child, entry)) break;
      heap[slot] = child;
      child.slot = slot;
      slot = least;
    }
    heap[slot] = entry;
    entry.slot = slot;
  }
}

function precedes<T>(a: Entry<T>, b: Entry<T>): boolean {
  if (a.tick !== b.tick) return a.tick < b.tick;
  return a.microstep !== b.microstep ? a.microstep < b.microstep : a.rank < b.rank;
}
