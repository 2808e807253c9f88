import type { Tick, Timeline } from 'consort/adapter';
import type { Agenda } from './agenda.js';
import type { Flow } from './topology.js';

/** Background message k is due at `origin + round(k × period)`, from k = `first` on and before `end`. */
export interface Pace {
  readonly origin: Tick;
  /** In ticks, and not always whole. */
  readonly period: number;
  readonly first: number;
  readonly end: Tick;
}

/** Undefined for a flow that sends nothing by itself. */
export function paceOf({ every, start, stop = Infinity }: Flow, timeline: Timeline): Pace | undefined {
  if (every === undefined) return undefined;
  const origin = start === undefined ? timeline.start : timeline.toTicks(start);
  const period = timeline.gridSpacing(every);
  let first = Math.max(0, Math.floor((timeline.start - origin) / period) - 1);
  while (origin + Math.round(first * period) < timeline.start) first++;
  return { origin, period, first, end: Math.min(timeline.toTicks(stop), timeline.stop + 1) };
}

export function scheduleBackground(pace: Pace, agenda: Agenda, send: (now: Tick, k: number) => void): void {
  function scheduleFrom(k: number): void {
    const time = pace.origin + Math.round(k * pace.period);
    if (time >= pace.end) return;
    agenda.schedule(time, (now) => {
      send(now, k);
      scheduleFrom(k + 1);
    });
  }
  scheduleFrom(pace.first);
}
