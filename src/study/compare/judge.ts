import type { Tick, Timeline } from '../../values/time.js';
import type { Value } from '../../values/value.js';
import { type Deviation, isWorse, NONE, type Tolerance } from './deviation.js';

/** A is 0, and B is 1. */
export type Side = 0 | 1;

export interface Rules extends Tolerance {
  readonly timeline: Timeline;
  /** The stretch that is compared, both ends included. */
  readonly from: Tick;
  readonly to: Tick;
  /** How much earlier or later a value may come. */
  readonly reach: Tick;
}

/** Compares one port's two series as they stream by. */
export interface Judge {
  /** Takes the values of both sides in the order of time. Undefined stands for none. */
  take(side: Side, tick: Tick, value: Value | undefined): void;
  finish(): void;
}

export interface Difference {
  /** Seconds. */
  readonly time: number;
  /** Undefined where that side has no value yet, or no such event. */
  readonly a: Value | undefined;
  readonly b: Value | undefined;
  /** Infinite unless only numbers differ. */
  readonly size: number;
}

/** The differences of one port that are worth telling. */
export class Findings {
  /** The first beyond the tolerance. */
  first?: Difference;
  largest?: Difference;
  private worst = NONE;

  constructor(private readonly rules: Rules) {}

  add(tick: Tick, a: Value | undefined, b: Value | undefined, deviation: Deviation): void {
    const { from, to, timeline } = this.rules;
    if (deviation.size === 0 || tick < from || tick > to) return;
    const difference = { time: timeline.toSeconds(tick), a, b, size: deviation.size };
    if (!deviation.isTolerated && !(this.first && this.first.time <= difference.time))
      this.first = difference;
    if (!isWorse(deviation, this.worst)) return;
    this.worst = deviation;
    this.largest = difference;
  }
}
