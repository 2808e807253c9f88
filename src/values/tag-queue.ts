import type { Tick } from './time.js';

const IDLE = -1;
const IN_LANE = -2;

/** An item's place in a `TagQueue`. While it has a tag, only the queue writes to it. */
export class Entry<T> {
  tick: Tick = Infinity;
  microstep = 0;
  /** Decides between equal tags and ranks: the one that was moved first comes first. */
  serial = 0;
  /** Its index in the heap, if it is there. */
  slot = IDLE;
  previous: Entry<T> | undefined = undefined;
  next: Entry<T> | undefined = undefined;

  constructor(
    public item: T,
    /** Decides between equal tags: the lower rank comes first. */
    public rank: number,
  ) {}
}

const NONE = new Entry<never>(undefined as never, 0);

/**
 * Items in the order of their tags, which can move. Nothing is allocated on the way.
 *
 * Most tags come in order, as when models step together. Those join a lane, a list that costs the same
 * however long it is, and only the others go through a binary heap.
 */
export class TagQueue<T> {
  /** The entry with the least tag. If all are idle, one at `Infinity` that has no item. */
  first: Entry<T> = NONE;
  private head: Entry<T> | undefined = undefined;
  private tail: Entry<T> | undefined = undefined;
  private readonly heap: Entry<T>[] = [];
  private heapSize = 0;
  private serial = 0;
  private added = 0;

  /** A new entry, which is idle. Items rank in the order they are added. */
  add(item: T): Entry<T> {
    return new Entry(item, this.added++);
  }

  /** At `Infinity` an entry is idle: the queue does not hold it. */
  move(entry: Entry<T>, tick: Tick, microstep: number): void {
    if (entry.slot !== IDLE) this.remove(entry);
    if (tick !== Infinity) this.insert(entry, tick, microstep);
  }

  /** The entry must be idle. */
  insert(entry: Entry<T>, tick: Tick, microstep: number): void {
    const { tail } = this;
    entry.tick = tick;
    entry.microstep = microstep;
    entry.serial = this.serial++;
    if (tail === undefined || precedes(tail, entry)) {
      entry.slot = IN_LANE;
      entry.previous = tail;
      entry.next = undefined;
      this.tail = entry;
      if (tail !== undefined) {
        tail.next = entry;
        return;
      }
      this.head = entry;
    } else {
      this.raise(entry, this.heapSize++);
    }
    if (precedes(entry, this.first)) this.first = entry;
  }

  /** The entry must not be idle. */
  remove(entry: Entry<T>): void {
    if (entry.slot === IN_LANE) {
      const { previous, next } = entry;
      if (previous === undefined) this.head = next;
      else previous.next = next;
      if (next === undefined) this.tail = previous;
      else next.previous = previous;
    } else {
      this.removeFromHeap(entry);
    }
    entry.slot = IDLE;
    entry.tick = Infinity;
    const { head = NONE } = this;
    if (this.heapSize > 0 && precedes(this.heap[0], head)) {
      this.first = this.heap[0];
      return;
    }
    this.first = head;
    // This keeps the count a small integer, which is quicker.
    if (head === NONE) this.serial = 0;
  }

  private removeFromHeap(entry: Entry<T>): void {
    const last = this.heap[--this.heapSize];
    if (last === entry) return;
    if (precedes(last, entry)) this.raise(last, entry.slot);
    else this.sink(last, entry.slot);
  }

  private raise(entry: Entry<T>, from: number): void {
    const { heap } = this;
    let slot = from;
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

  private sink(entry: Entry<T>, from: number): void {
    const { heap, heapSize } = this;
    let slot = from;
    for (let left = 2 * slot + 1; left < heapSize; left = 2 * slot + 1) {
      const least = left + 1 < heapSize && precedes(heap[left + 1], heap[left]) ? left + 1 : left;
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
  if (a.microstep !== b.microstep) return a.microstep < b.microstep;
  return a.rank !== b.rank ? a.rank < b.rank : a.serial < b.serial;
}
