import type { Tick, Timeline } from 'consort/adapter';
import type { Agenda } from './agenda.js';
import type { Flow } from './topology.js';

/** Calls `send` at `start + k × every` for each k whose time lies in the run and before the flow's `stop`. */
export function scheduleBackground(
  { every, start, stop = Infinity }: Flow,
  timeline: Timeline,
  agenda: Agenda,
  send: (now: Tick, k: number) => void,
): void {
  if (every === undefined) return;
  const offset = start === undefined ? 0 : timeline.toTicks(start) - timeline.start;
  const end = timeline.toTicks(stop);
  const timeOf = (k: number): Tick => offset + timeline.gridPoint(every, k);

  function scheduleFrom(k: number): void {
    const time = timeOf(k);
    if (time >= end) return;
    agenda.schedule(time, (now) => {
      send(now, k);
      scheduleFrom(k + 1);
    });
  }

  let first = Math.max(0, Math.floor(timeline.toSeconds(-offset) / every) - 1);
  while (timeOf(first) < timeline.start) first++;
  scheduleFrom(first);
}
