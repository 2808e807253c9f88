import { performance } from 'node:perf_hooks';

/** A tag that takes longer than this is always timed. */
const WORTH_TIMING_MS = 0.2;
/** Primes, so that the samples do not fall in step with a model's own rhythm. */
const STRIDES = { cheap: 251, middling: 13 };
const CHEAP_MS = 0.005;

/** The parts of a tag: taking inputs, changing the model's state, and sending outputs. */
export const INPUT = 0;
export const STATE = 1;
export const OUTPUT = 2;

/** What a reading of the clock adds to the span that it ends. */
const READING_MS = (() => {
  let least = Infinity;
  for (let trial = 0; trial < 50; trial++) least = Math.min(least, -performance.now() + performance.now());
  return least;
})();

/** Estimates the time an agent spends at work. Reading the clock costs as much as a cheap tag, so it samples. */
export class Stopwatch {
  private countdown = 1;
  private stride = 1;
  private tags = 0;
  private readonly totalMs = [0, 0, 0];
  private startedAt = 0;
  private lappedAt = 0;

  /** By part. */
  get seconds(): number[] {
    return this.totalMs.map((ms) => ms / 1000);
  }

  start(): void {
    if (--this.countdown === 0) this.startedAt = this.lappedAt = performance.now();
  }

  /** Ends a part of the tag. */
  lap(part: number): void {
    if (this.countdown === 0) this.record(part);
  }

  stop(): void {
    if (this.countdown === 0) this.finish();
  }

  private record(part: number): void {
    const now = performance.now();
    this.totalMs[part] += Math.max(0, now - this.lappedAt - READING_MS) * this.stride;
    this.lappedAt = now;
  }

  /** No sample stands for more than a small part of the tags so far, since one may meet a pause of the process. */
  private finish(): void {
    this.record(STATE);
    const ms = this.lappedAt - this.startedAt;
    const most = ms > WORTH_TIMING_MS ? 1 : ms > CHEAP_MS ? STRIDES.middling : STRIDES.cheap;
    this.tags = Math.min(this.tags + this.stride, 2 ** 20);
    this.countdown = this.stride = Math.min((this.tags >> 8) | 1, most);
  }
}
