import type { Tick, Timeline } from 'consort/adapter';

/** The simulated time of one agent, shared by its components and by `context.now()`. */
export class Clock {
  now: Tick;

  /** @param unit The seconds in one unit of the model's own time. */
  constructor(
    private readonly timeline: Timeline,
    private readonly unit = 1,
  ) {
    this.now = timeline.start;
  }

  toTicks(span: number): Tick {
    return this.timeline.toTicks(span * this.unit);
  }

  toModelTime(ticks: Tick): number {
    return ticks / this.timeline.gridSpacing(this.unit);
  }
}
