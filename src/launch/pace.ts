import type { Tick, Timeline } from '../values/time.js';

/** How far hosts may go by the wall clock. It holds agents back, and never lets one pass a promise. */
export interface Pace {
  readonly isHeld: boolean;
  /** For a run in real time: the tick that was due at a moment, and how fast ticks fall due. */
  readonly clock?: { readonly tick: Tick; readonly ms: number; readonly ticksPerMs: number };
}

/** Comparable between the processes of a machine, and steady within one. */
export function wallMs(): number {
  return performance.timeOrigin + performance.now();
}

export function tickDue({ tick, ms, ticksPerMs }: NonNullable<Pace['clock']>): Tick {
  return Math.floor(tick + (wallMs() - ms) * ticksPerMs);
}

/** A machine's clock for a run in real time. It stands still while the run is held. */
export class Pacer {
  pace: Pace = { isHeld: false };

  constructor(
    private readonly timeline: Timeline,
    private readonly realTime: number | undefined,
  ) {}

  /** Undefined unless the run is in real time and has started. */
  get due(): Tick | undefined {
    const { clock, isHeld } = this.pace;
    return clock && (isHeld ? clock.tick : tickDue(clock));
  }

  startAt(tick: Tick): void {
    if (this.realTime === undefined) return;
    const ticksPerMs = (this.realTime * this.timeline.ticksPerSecond) / 1000;
    this.pace = { ...this.pace, clock: { tick, ms: wallMs(), ticksPerMs } };
  }

  hold(isHeld: boolean): void {
    const { due } = this;
    this.pace = { ...this.pace, isHeld };
    if (due !== undefined) this.startAt(due);
  }
}
