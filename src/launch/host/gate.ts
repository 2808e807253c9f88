import type { Tick } from '../../values/time.js';
import { type Pace, tickDue, wallMs } from '../pace.js';

/** A tick that is processed this much after it was due is an overrun. */
const TOLERANCE_MS = 25;

/** Holds a host's agents back to the pace that its supervisor has set, and counts the times they fall behind. */
export class Gate {
  pace: Pace = { isHeld: false };
  readonly lateness = { overruns: 0, worstOverrunSeconds: 0 };
  private lastCounted: Tick = -Infinity;

  constructor(private readonly onFirstOverrun: (seconds: number) => void) {}

  /** The last tick that may be processed now. */
  get lastTick(): Tick {
    const { isHeld, clock } = this.pace;
    if (isHeld) return -Infinity;
    return clock ? tickDue(clock) : Infinity;
  }

  /** Negative if the tick is overdue. Undefined if no clock is running. */
  msUntil(tick: Tick): number | undefined {
    const { isHeld, clock } = this.pace;
    return clock && !isHeld ? clock.ms + (tick - clock.tick) / clock.ticksPerMs - wallMs() : undefined;
  }

  noteProcessing(tick: Tick): void {
    const lateMs = -(this.msUntil(tick) ?? 0);
    if (lateMs <= TOLERANCE_MS || tick === this.lastCounted) return;
    this.lastCounted = tick;
    if (this.lateness.overruns++ === 0) this.onFirstOverrun(lateMs / 1000);
    this.lateness.worstOverrunSeconds = Math.max(this.lateness.worstOverrunSeconds, lateMs / 1000);
  }
}
