/** Each level of the index has one entry for this many of the level below. */
const FAN = 64;
const LEVELS = 3;
const MOST_LABELS = 200_000;

/** Points in time order. A null is a gap. A series of marks has a label for each. */
export interface Points {
  readonly times: readonly number[];
  readonly values: readonly (number | null)[];
  readonly labels?: readonly string[];
}

/** The values of one port, which can be drawn at any zoom in a time that hardly depends on their number. */
export class Series {
  length = 0;
  private times: Float64Array = new Float64Array(64);
  private values: Float64Array = new Float64Array(64);
  private readonly labels: string[] = [];
  /** By level, the positions of the least and the greatest value of each whole block, side by side. */
  private readonly extremes: number[][] = Array.from({ length: LEVELS }, () => []);

  static of({ times, values, labels }: Points): Series {
    const series = new Series();
    for (const [at, time] of times.entries()) series.push(time, values[at] ?? Number.NaN, labels?.[at]);
    return series;
  }

  get takesLabels(): boolean {
    return this.length < MOST_LABELS;
  }

  push(time: number, value: number, label?: string): void {
    if (this.length === this.times.length) {
      this.times = doubled(this.times);
      this.values = doubled(this.values);
    }
    if (label !== undefined) this.labels[this.length] = label;
    this.times[this.length] = time;
    this.values[this.length++] = Number.isFinite(value) ? value : Number.NaN;
    for (let level = 0, size = FAN; level < LEVELS && this.length % size === 0; level++, size *= FAN)
      this.extremes[level].push(...this.extremesOf(this.length - size, this.length, level));
  }

  /**
   * The points from `from` to `to`, and the one before. Where one of `columns` equal spans has over four, it
   * keeps the first, the least, the greatest and the last, which draw the same pixels as all would.
   */
  decimate(from: number, to: number, columns: number): Points {
    const end = this.countUpTo(to, true);
    let start = this.countUpTo(from, false);
    const kept = start > 0 ? [start - 1] : [];
    for (let column = 1; start < end; column++) {
      const next =
        column >= columns
          ? end
          : Math.min(end, this.countUpTo(from + ((to - from) * column) / columns, false));
      if (next - start <= 4) for (let at = start; at < next; at++) kept.push(at);
      else
        kept.push(
          ...new Set([start, ...this.extremesOf(start, next, LEVELS), next - 1].sort((a, b) => a - b)),
        );
      start = Math.max(start, next);
    }
    const { times, values, labels } = this;
    return {
      times: kept.map((at) => times[at]),
      values: kept.map((at) => (Number.isNaN(values[at]) ? null : values[at])),
      labels: labels.length > 0 ? kept.map((at) => labels[at] ?? '') : undefined,
    };
  }

  private countUpTo(time: number, isIncluded: boolean): number {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.times[middle] < time || (isIncluded && this.times[middle] === time)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Goes by the largest blocks that fit, of the first `levels` levels. */
  private extremesOf(start: number, end: number, levels: number): [least: number, greatest: number] {
    const { values } = this;
    let [least, greatest] = [start, start];
    for (let at = start; at < end; ) {
      let [level, size] = [0, 1];
      for (; level < levels && at % (size * FAN) === 0 && at + size * FAN <= end; level++) size *= FAN;
      const low = level === 0 ? at : this.extremes[level - 1][(2 * at) / size];
      const high = level === 0 ? at : this.extremes[level - 1][(2 * at) / size + 1];
      if (values[low] < values[least] || Number.isNaN(values[least])) least = low;
      if (values[high] > values[greatest] || Number.isNaN(values[greatest])) greatest = high;
      at += size;
    }
    return [least, greatest];
  }
}

function doubled(array: Float64Array): Float64Array {
  const larger = new Float64Array(2 * array.length);
  larger.set(array);
  return larger;
}
