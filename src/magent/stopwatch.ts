/** A tag that takes longer than this is always timed. */
const WORTH_TIMING_MS = 0.02;
/** Prime, so that the samples do not fall in step with a model's own rhythm. */
const SPARSE_STRIDE = 61;

/** Estimates the time an agent spends at work. Reading the clock costs as much as a cheap tag, so it samples. */
export class Stopwatch {
  private totalMs = 0;
  private startedAt = 0;
  /** A moving mean of the samples. It starts high, so that the first tags are all timed. */
  private typicalMs = 1;
  private stride = 1;
  private countdown = 1;

  get seconds(): number {
    return this.totalMs / 1000;
  }

  start(): void {
    if (--this.countdown === 0) this.startedAt = performance.now();
  }

  stop(): void {
    if (this.countdown === 0) this.sample(performance.now() - this.startedAt);
  }

  private sample(ms: number): void {
    this.totalMs += ms * this.stride;
    this.typicalMs += (ms - this.typicalMs) / 8;
    this.stride = this.typicalMs > WORTH_TIMING_MS ? 1 : SPARSE_STRIDE;
    this.countdown = this.stride;
  }
}
