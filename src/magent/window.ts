import { BEFORE_ALL, isBefore, latest, NEVER, type Tag } from '../values/tag.js';
import type { Value } from '../values/value.js';

/** The load between two marks, in small events. */
const MARK_EVERY = 4096;

/**
 * The marks on one channel, which keep its producer a bounded way ahead of its consumer. Both ends work
 * them out from the events, so only the number that the consumer has passed needs to travel.
 */
export class Window {
  /** How many marks the consumer has passed. */
  passed = 0;
  private made = 0;
  private readonly open: Tag[] = [];
  /** The oldest open mark; and the same, but only while two are open. */
  private oldest = NEVER;
  private limit = NEVER;
  private lastArrival = BEFORE_ALL;
  private load = 0;

  /** Returns whether this event sets a mark. */
  count(arrival: Tag, value: Value | undefined): boolean {
    this.lastArrival = latest(this.lastArrival, arrival);
    this.load += loadOf(value);
    return this.load >= MARK_EVERY && this.mark();
  }

  private mark(): true {
    this.load = 0;
    // A producer that replays its past makes marks that were passed long ago.
    if (++this.made > this.passed) this.open.push(this.lastArrival);
    this.look();
    return true;
  }

  /**
   * At the producer: whether the window is full. It holds a producer back only while the consumer has an
   * event before the producer's next tag. The agent with the least tag of all is never held: no deadlock.
   */
  holdsBack(next: Tag): boolean {
    return isBefore(this.limit, next);
  }

  /** At the producer: the consumer's word. */
  release(passed: number): void {
    if (passed <= this.passed) return;
    this.open.splice(0, passed - this.passed);
    this.passed = passed;
    this.look();
  }

  /** At the consumer: all before `next` is processed. */
  catchUp(next: Tag): void {
    while (isBefore(this.oldest, next)) this.release(this.passed + 1);
  }

  private look(): void {
    this.oldest = this.open[0] ?? NEVER;
    this.limit = this.open.length >= 2 ? this.oldest : NEVER;
  }
}

/** Roughly a value's memory, in units of one small event. */
function loadOf(value: Value | undefined): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return 1 + value.length / 256;
  if (typeof value !== 'object' || value === null) return 1;
  return Object.values(value).reduce<number>((sum, item) => sum + loadOf(item) - 15 / 16, 1);
}
