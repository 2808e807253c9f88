import { copyValue, type Value } from '../values/value.js';

export const REDUCTIONS = ['sum', 'mean', 'min', 'max', 'array'] as const;

export type Reduction = (typeof REDUCTIONS)[number];

/** Combines the last values of an input's sources, always in coupling order, so that sums repeat exactly. */
export class Reducer {
  /** Whether a source has spoken at the tag in hand. */
  changed = false;
  private readonly latest: (Value | undefined)[] = [];
  /** The sources that an array waits for: those there from the start that have not spoken. */
  private readonly awaited = new Set<number>();

  constructor(
    readonly port: number,
    private readonly reduction: Reduction,
  ) {}

  /** Returns the new source's slot. */
  addSource(isThereAtStart: boolean): number {
    if (isThereAtStart && this.reduction === 'array') this.awaited.add(this.latest.length);
    return this.latest.push(undefined) - 1;
  }

  /** No value withdraws the source. */
  hold(slot: number, value: Value | undefined): void {
    this.latest[slot] = value;
    if (this.awaited.size > 0) this.awaited.delete(slot);
  }

  /** Sources that have not spoken yet, or have withdrawn, are left out. */
  result(): Value | undefined {
    const { latest, reduction } = this;
    if (reduction === 'array')
      return this.awaited.size > 0 ? undefined : copyValue(latest.filter((held) => held !== undefined));
    let result = 0;
    let count = 0;
    for (const held of latest) {
      if (held === undefined) continue;
      const value = Number(held);
      if (count++ === 0) result = value;
      else if (reduction === 'min') result = Math.min(result, value);
      else if (reduction === 'max') result = Math.max(result, value);
      else result += value;
    }
    if (count === 0 && reduction !== 'sum') return undefined;
    return reduction === 'mean' ? result / count : result;
  }
}
