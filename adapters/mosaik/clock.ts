import { InputError, type Tick, type Timeline } from 'consort/adapter';

/** Converts between ticks and mosaik's time, which counts whole `resolution`s from the run's start. */
export class Clock {
  /** The first mosaik time that is past the run. */
  readonly until: number;

  constructor(
    private readonly resolution: number,
    private readonly timeline: Timeline,
  ) {
    if (!timeline.resolves(resolution)) {
      const message = `a resolution of ${resolution} s is below the run's. Set a finer time.resolution.`;
      throw new InputError({ path: ['resolution'], message });
    }
    this.until = this.timeFrom(timeline.stop + 1);
  }

  tickOf(time: number): Tick {
    return this.timeline.gridPoint(this.resolution, time);
  }

  /** The first mosaik time at or after a tick. */
  timeFrom(tick: Tick): number {
    let time = Math.max(
      0,
      Math.floor(this.timeline.toSeconds(tick - this.timeline.start) / this.resolution) - 1,
    );
    while (this.tickOf(time) < tick) time++;
    return time;
  }
}
