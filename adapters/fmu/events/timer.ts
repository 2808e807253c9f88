import type { ClockTiming, Variable } from '../description/variable.js';
import type { Instance } from '../instance.js';

const INTERVAL_CHANGED = 2;

/** The ticks of an input clock that the importer must activate: periodic, changing or countdown. */
export class Timer {
  /** The time of the next tick, or `Infinity` while it is unknown. */
  next = Infinity;

  private readonly timing: ClockTiming;
  private readonly isPeriodic: boolean;
  private readonly references: Uint32Array;
  private interval = Infinity;
  /** A periodic clock's ticks are counted from here, so that they do not drift. */
  private origin = 0;
  private count = 0;
  private hasTicked = false;

  constructor(
    private readonly instance: Instance,
    readonly clock: Variable,
  ) {
    this.timing = clock.timing as ClockTiming;
    this.isPeriodic = !['changing', 'countdown'].includes(this.timing.variability);
    this.references = Uint32Array.of(clock.reference);
  }

  /** Call this last in initialization mode. */
  start(time: number): void {
    const { instance, references, timing } = this;
    if (!this.isPeriodic) {
      this.next = time + (this.ask().interval ?? Infinity);
      return;
    }
    const shift = Float64Array.of(timing.shift);
    if (timing.interval === undefined) {
      this.setPeriod(this.ask().interval);
      if (instance.binding.has('GetShiftDecimal')) instance.method('GetShiftDecimal')(references, 1, shift);
    } else {
      this.setPeriod(timing.interval);
      if (timing.variability !== 'constant' && instance.binding.has('SetIntervalDecimal')) {
        instance.method('SetIntervalDecimal')(references, 1, Float64Array.of(timing.interval));
      }
    }
    this.next = this.origin = time + shift[0];
  }

  tick(): void {
    this.hasTicked = true;
    this.next = this.isPeriodic ? this.origin + ++this.count * this.interval : Infinity;
  }

  /** Asks what the standard says to ask at the end of an event. */
  reschedule(time: number): void {
    const { hasTicked, timing } = this;
    this.hasTicked = false;
    if (timing.variability === 'changing' && hasTicked) {
      this.next = time + (this.ask().interval ?? Infinity);
    } else if (timing.variability === 'countdown') {
      const { interval = Infinity, isNew } = this.ask();
      if (isNew) this.next = time + interval;
    } else if (timing.variability === 'tunable' && timing.interval === undefined) {
      const { interval = this.interval } = this.ask();
      if (interval === this.interval) return;
      // The new period counts from the last tick, but cannot reach into the past.
      if (this.count > 0) this.next = Math.max(time, this.next - this.interval + interval);
      [this.origin, this.count] = [this.next, 0];
      this.setPeriod(interval);
    }
  }

  private setPeriod(interval: number | undefined): void {
    if (interval === undefined || !(interval > 0)) {
      throw this.instance.failure(
        `the FMU gives its periodic clock "${this.clock.name}" no interval above zero.`,
      );
    }
    this.interval = interval;
  }

  private ask(): { interval?: number; isNew: boolean } {
    const [interval, qualifier] = [new Float64Array(1), new Int32Array(1)];
    this.instance.method('GetIntervalDecimal')(this.references, 1, interval, qualifier);
    return { interval: qualifier[0] ? interval[0] : undefined, isNew: qualifier[0] === INTERVAL_CHANGED };
  }
}
