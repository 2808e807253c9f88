import { copyValue, type Value } from '../values/value.js';

export const REDUCTIONS = ['sum', 'mean', 'min', 'max', 'array'] as const;

export type Reduction = (typeof REDUCTIONS)[number];

/** Combines the last values of an input's sources, always in coupling order, so that sums repeat exactly. */
export class Reducer {
  /** Whether a source has spoken at the tag in hand. */
  changed = false;
  private readonly latest: (Value | undefined)[] = [];

  constructor(
    readonly port: number,
    private readonly reduction: Reduction,
  ) {}

  /** Returns the new source's slot. */
  addSource(): number {
    return this.latest.push(undefined) - 1;
  }

  hold(slot: number, value: Value): void {
    this.latest[slot] = value;
  }

  /** Sources that have not spoken yet are left out; an array has no value until all have. */
  result(): Value | undefined {
    const { latest, reduction } = this;
    if (reduction === 'array') return latest.includes(undefined) ? undefined : copyValue(latest);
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
    return reduction === 'mean' ? result / count : result;
  }
}
