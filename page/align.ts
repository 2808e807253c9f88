import type { Points } from '../src/view/series.js';
import type { PortState } from '../src/view/state.js';

export interface Line {
  readonly shape: PortState['shape'];
  readonly points: Points;
  /** Up to when a signal is known to hold its last value. */
  readonly until: number;
}

export interface Table {
  readonly times: number[];
  /** By line, a cell for each time. */
  readonly values: (number | null)[][];
  readonly labels: (string | undefined)[][];
}

/** Lays lines on one time axis, as uPlot needs. Events of one time take a row each, and signals hold between rows. */
export function align(lines: readonly Line[]): Table {
  const table: Table = { times: [], values: lines.map(() => []), labels: lines.map(() => []) };
  const taken = lines.map(() => 0);
  const ends = lines.flatMap(({ shape, until }) => (shape === 'steps' ? until : [])).sort((a, b) => a - b);
  for (;;) {
    const time = Math.min(
      ends[0] ?? Infinity,
      ...lines.map(({ points }, at) => points.times[taken[at]] ?? Infinity),
    );
    if (time === Infinity) return table;
    while (ends[0] <= time) ends.shift();
    table.times.push(time);
    for (const [at, { shape, points, until }] of lines.entries()) {
      const isDue = points.times[taken[at]] === time;
      if (isDue) taken[at]++;
      const holds = shape === 'steps' && (time <= until || taken[at] < points.times.length);
      table.values[at].push(isDue || holds ? (points.values[taken[at] - 1] ?? null) : null);
      table.labels[at].push(isDue ? points.labels?.[taken[at] - 1] : undefined);
    }
  }
}
