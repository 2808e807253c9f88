/** A time or a span counted in the run's resolution: a safe integer, or `Infinity` for "never". */
export type Tick = number;

/** The span of a run, and the conversions between its ticks and seconds. */
export class Timeline {
  readonly ticksPerSecond: number;
  readonly start: Tick;
  /** The last tick of the run, included. */
  readonly stop: Tick;

  /** @param decimals One tick lasts 10^-decimals seconds. */
  constructor(
    readonly decimals: number,
    startSeconds: number,
    stopSeconds: number,
  ) {
    this.ticksPerSecond = Number(`1e${decimals}`);
    this.start = this.toTicks(startSeconds);
    this.stop = this.toTicks(stopSeconds);
  }

  /** The same timeline for an agent that joins at this tick. */
  from(start: Tick): Timeline {
    return Object.assign(new Timeline(this.decimals, 0, 0), { start, stop: this.stop });
  }

  /** The nearest tick. Whole seconds are scaled apart, so that a late time keeps its last digits. */
  toTicks(seconds: number): Tick {
    const whole = Math.trunc(seconds);
    if (whole === seconds) return seconds * this.ticksPerSecond;
    return whole * this.ticksPerSecond + Math.round((seconds - whole) * this.ticksPerSecond);
  }

  toSeconds(ticks: Tick): number {
    return ticks / this.ticksPerSecond;
  }

  /** Exact decimal seconds, with no exponent and no trailing zero. */
  format(ticks: Tick): string {
    if (ticks < 0) return `-${this.format(-ticks)}`;
    if (!Number.isFinite(ticks)) return String(ticks);
    const fraction = ticks % this.ticksPerSecond;
    const whole = (ticks - fraction) / this.ticksPerSecond;
    if (fraction === 0) return String(whole);
    return `${whole}.${String(fraction).padStart(this.decimals, '0').replace(/0+$/, '')}`;
  }

  /** The tick nearest to what `format` wrote, at any resolution. No digit is lost to a float on the way. */
  parse(stamp: string): Tick {
    return Math.round(Number(`${stamp}e${this.decimals}`));
  }

  /** Point `k` of the grid with this step. Each point is rounded alone, so 1/60 s does not drift. */
  gridPoint(stepSeconds: number, k: number): Tick {
    return this.start + Math.round(k * this.gridSpacing(stepSeconds));
  }

  /** A step in ticks. It is whole where only round-off says otherwise, and may have a fraction elsewhere. */
  gridSpacing(stepSeconds: number): number {
    const exact = stepSeconds * this.ticksPerSecond;
    const whole = Math.round(exact);
    return Math.abs(exact - whole) <= exact * 2 * Number.EPSILON ? whole : exact;
  }

  /** Whether a step of this many seconds spans at least one tick. */
  resolves(stepSeconds: number): boolean {
    return stepSeconds >= this.toSeconds(1);
  }
}
