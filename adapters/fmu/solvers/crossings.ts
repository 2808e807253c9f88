import type { Watch } from '../events/thresholds.js';
import type { Equations } from './equations.js';

/** An indicator that has changed between above zero and not above. */
export interface Crossing {
  readonly cause: string;
  /** False for a threshold, of which the FMU knows nothing. */
  readonly isOwn: boolean;
}

/** Finds where the FMU's event indicators change sign. A threshold counts as one more, of value ±1. */
export class Crossings {
  /** Whether the last `scan` ended at a crossing. */
  isFound = false;

  private readonly ownCount: number;
  /** The indicators just before and just after the stretch under search, and at the latest probe. */
  private before: Float64Array;
  private after: Float64Array;
  private probed: Float64Array;
  private lastEvent = -Infinity;

  constructor(
    private readonly equations: Equations,
    private readonly watches: readonly Watch[],
    private readonly interval = Infinity,
  ) {
    this.ownCount = equations.indicators.length;
    this.before = new Float64Array(this.ownCount + watches.length);
    this.after = this.before.slice();
    this.probed = this.before.slice();
  }

  /** Takes the FMU as it stands for the start of the next scan. */
  reset(time: number, isEvent: boolean): void {
    this.isFound = false;
    if (isEvent) this.lastEvent = time;
    this.measure(this.before);
  }

  /** Whether one of the FMU's own indicators has changed sign on the spot, as an input can make it. */
  hasJumped(): boolean {
    return this.equations.readIndicators().some((value, at) => value > 0 !== this.before[at] > 0);
  }

  /** Returns the time just after the first crossing, or else `to`. `place` puts the FMU at a time between. */
  scan(from: number, to: number, place: (time: number) => void): number {
    if (this.before.length === 0) return to;
    const tolerance = Math.max(1e-13, 2 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to)));
    for (let start = from; start < to; ) {
      // After an event, an indicator may leave zero and return within one step, as in a ball's last small
      // hops. So the probes begin close to the event and spread out.
      const stride = Math.max(100 * tolerance, Math.min(this.interval, 15 * (start - this.lastEvent)));
      const end = Math.min(to, start + stride);
      place(end);
      this.measure(this.after);
      this.isFound = this.differs(this.after);
      if (this.isFound) return this.locate(start, end, tolerance, place);
      [this.before, this.after] = [this.after, this.before];
      start = end;
    }
    return to;
  }

  /** Passes the crossing that was found, and says what crossed. */
  pass(): Crossing[] {
    const { before, after, ownCount } = this;
    [this.before, this.after, this.isFound] = [after, before, false];
    return [...after.keys()]
      .filter((at) => after[at] > 0 !== before[at] > 0)
      .map((at) => ({
        isOwn: at < ownCount,
        cause: at < ownCount ? `event indicator ${at + 1}` : `"${this.watches[at - ownCount].name}"`,
      }));
  }

  /** The secant method, which falls back on bisection whenever it has failed to halve the bracket twice. */
  private locate(start: number, end: number, tolerance: number, place: (time: number) => void): number {
    let [low, high, misses] = [start, end, 0];
    while (high - low > tolerance) {
      const width = high - low;
      const guess = low + width * (misses >= 2 ? 0.5 : this.secant());
      const time = Math.min(Math.max(guess, low + tolerance / 2), high - tolerance / 2);
      place(time);
      this.measure(this.probed);
      if (this.differs(this.probed)) [high, this.after, this.probed] = [time, this.probed, this.after];
      else [low, this.before, this.probed] = [time, this.probed, this.before];
      misses = high - low > 0.51 * width ? misses + 1 : 0;
    }
    return high;
  }

  /** The part of the bracket after which the first indicator would cross, if all were straight lines. */
  private secant(): number {
    const { before, after } = this;
    let first = 1;
    for (let at = 0; at < before.length; at++) {
      if (before[at] > 0 !== after[at] > 0) first = Math.min(first, before[at] / (before[at] - after[at]));
    }
    return Number.isNaN(first) ? 0.5 : first;
  }

  private differs(values: Float64Array): boolean {
    return values.some((value, at) => value > 0 !== this.before[at] > 0);
  }

  private measure(into: Float64Array): void {
    into.set(this.equations.readIndicators());
    for (const [at, watch] of this.watches.entries()) into[this.ownCount + at] = watch.holds() ? 1 : -1;
  }
}
