import { type Points, Series } from '../src/view/series.js';
import type { Order, Report, RunState, Window } from '../src/view/state.js';

/** Where the page gets its runs: from the report that it is part of, or from the server that sent it. */
export interface Source {
  readonly isServed: boolean;
  states(): Promise<readonly RunState[]>;
  points(run: number, ports: readonly string[], window: Window): Promise<readonly Points[]>;
  scenario(run: number): Promise<string>;
  order(order: Order): Promise<void>;
}

export function reportSource({ runs }: Report): Source {
  const all = runs.map(
    ({ state, points }) => new Map(state.ports.map(({ name }, at) => [name, Series.of(points[at])])),
  );
  return {
    isServed: false,
    states: async () => runs.map(({ state }) => state),
    points: async (run, ports, { from, to, columns }) =>
      ports.map((port) => (all[run].get(port) ?? new Series()).decimate(from, to, columns)),
    scenario: async (run) => runs[run].scenario,
    order: async () => {},
  };
}

export function serverSource(): Source {
  const ask = async <T>(path: string, body?: object): Promise<T> => {
    const response = await fetch(path, body && { method: 'POST', body: JSON.stringify(body) });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  };
  return {
    isServed: true,
    states: async () => [await ask<RunState | null>('state')].flatMap((state) => state ?? []),
    points: (_, ports, window) => ask('points', { ports, ...window }),
    scenario: () => ask('scenario'),
    order: (order) => ask('order', { order }),
  };
}
