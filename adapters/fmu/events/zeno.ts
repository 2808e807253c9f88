/** The events of one cause so far in a short stretch of time. */
interface Burst {
  readonly since: number;
  count: number;
}

/** Ends a run in which events pile up at one point in time, and would otherwise never get past it. */
export class ZenoGuard {
  private readonly bursts = new Map<string, Burst>();
  private readonly window: number;

  constructor(tick: number) {
    this.window = Math.min(1e-6, 1000 * tick);
  }

  /** Counts an event, and throws if its cause has had `limit` of them within the window. */
  note(time: number, cause: string, limit: number): void {
    const burst = this.bursts.get(cause);
    if (!burst || time - burst.since > Math.max(this.window, 1000 * Number.EPSILON * Math.abs(time))) {
      this.bursts.set(cause, { since: time, count: 1 });
    } else if (++burst.count >= limit) {
      throw new Error(
        `${cause} has had ${limit} events between ${burst.since} s and ${time} s. The model chatters, or its ` +
          'events pile up without end (Zeno behaviour). Give it hysteresis or a state of rest; or, if events ' +
          'so close are meant, set a finer time.resolution.',
      );
    }
  }
}
