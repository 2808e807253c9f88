import { isDeepStrictEqual } from 'node:util';
import type { Tag } from '../values/tag.js';
import type { Timeline } from '../values/time.js';
import { showValue, type Value } from '../values/value.js';

/** Something that a model did: an internal event, or with `output`, one of its outputs. */
export interface Deed extends Tag {
  readonly output?: { readonly name: string; readonly value: Value };
}

export type Trace = readonly Deed[];

export function outputsIn(trace: Trace): Trace {
  return trace.filter(({ output }) => output);
}

/** The first point at which a trace departs from the one expected, in words; undefined if there is none. */
export function departure(expected: Trace, found: Trace, timeline: Timeline): string | undefined {
  const describe = (deed: Deed | undefined): string => {
    if (!deed) return 'nothing more';
    const what = deed.output
      ? `${showValue(deed.output.value)} on "${deed.output.name}"`
      : 'an internal event';
    return `${what} at ${timeline.format(deed.tick)} s, microstep ${deed.microstep},`;
  };
  for (let at = 0; at < Math.max(expected.length, found.length); at++) {
    if (isDeepStrictEqual(expected[at], found[at])) continue;
    return `${describe(found[at])} where the first run had ${describe(expected[at]).replace(/,$/, '')}`;
  }
  return undefined;
}
