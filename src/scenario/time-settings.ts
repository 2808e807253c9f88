import type { Problem } from '../values/errors.js';
import { Timeline } from '../values/time.js';
import { validate } from '../values/validate.js';
import type { TimeSettings } from './scenario.js';
import { timeSchema } from './schema.js';

/** Lets the rest of a scenario be checked when its own time is wrong. */
const STAND_IN: TimeSettings = { start: 0, stop: 1, resolution: 1e-9, maxMicrosteps: 10_000 };

/** Reads the `time` section. The resolution is 1 ns, or the next of 1 µs and 1 ms in which the run fits. */
export function readTime(input: unknown, problems: Problem[]): TimeSettings {
  const { value, problems: found } = validate(timeSchema, input ?? {}, ['time']);
  problems.push(...found);
  if (!value) return STAND_IN;

  const { start, stop } = value;
  const reach = Math.max(Math.abs(start), Math.abs(stop), stop - start);
  const fits = (resolution: number): boolean => reach / resolution < Number.MAX_SAFE_INTEGER - 2;
  const resolution = value.resolution ?? [1e-9, 1e-6].find(fits) ?? 1e-3;
  const decimals = Math.round(-Math.log10(resolution));
  const refuse = (key: string, message: string): TimeSettings => {
    problems.push({ path: ['time', key], message });
    return STAND_IN;
  };
  if (stop < start)
    return refuse('stop', `"stop" (${stop} s) is before "start" (${start} s). Make it later.`);
  if (decimals < 0 || decimals > 15 || resolution !== Number(`1e-${decimals}`)) {
    return refuse('resolution', '"resolution" must be a power of ten from 1e-15 s to 1 s, such as 1us.');
  }
  if (!fits(resolution)) {
    return refuse('stop', `the run is over 2^53 ticks of ${resolution} s long. Set a coarser "resolution".`);
  }
  const timeline = new Timeline(decimals, start, stop);
  return {
    ...value,
    start: timeline.toSeconds(timeline.start),
    stop: timeline.toSeconds(timeline.stop),
    resolution,
  };
}
