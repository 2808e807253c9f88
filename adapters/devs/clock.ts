import type { Tick, Timeline } from 'consort/adapter';

/** The simulated time of one agent, shared by its components and by `context.now()`. */
export interface Clock {
  readonly timeline: Timeline;
  now: Tick;
}
