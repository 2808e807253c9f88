import { expect } from 'vitest';
import { simulate } from '../support/project.js';

export type Row = Record<string, number>;

export function observing(...ports: string[]): object {
  return { observers: { results: { ports } } };
}

/** Beside a scenario, lets `script` send events. */
const SCRIPT = {
  'script.mjs': `export default ({ type, events }, context) => {
    let next = 0;
    return {
      outputs: { out: type },
      timeAdvance: () => (next < events.length ? events[next][0] - context.now() : Infinity),
      output: (emit) => events[next].slice(1).forEach((value) => emit('out', value)),
      internal: () => { next++; },
    };
  };`,
};

/** An agent whose port `out` sends, at each time, the values that follow it. */
export function script(type: string, ...events: [time: number, ...values: unknown[]][]): object {
  return { adapter: 'devs', module: './script.mjs', parameters: { type, events } };
}

/** The rows of a run of these agents, which observes `ports`. */
export async function rowsOf(
  stop: number,
  agents: object,
  ports: string[],
  more: object = {},
): Promise<Row[]> {
  return (
    await simulate({ version: 1, time: { stop }, agents, ...observing(...ports), ...more }, SCRIPT)
  ).rows();
}

/** Runs a scenario inline and as processes, and expects the same bytes of both. */
export async function rowsInEveryPlacement(scenario: object): Promise<Row[]> {
  const inline = await simulate({ version: 1, ...scenario }, SCRIPT, { placement: 'inline' });
  const processes = await simulate({ version: 1, ...scenario }, SCRIPT, { placement: 'processes' });
  expect(processes.text()).toBe(inline.text());
  return inline.rows();
}

/** The times at which a signal takes a new value. */
export function changesOf(rows: readonly Row[], port: string): number[] {
  return rows.filter((row, at) => at > 0 && row[port] !== rows[at - 1][port]).map(({ time }) => time);
}

/** The times at which an event port fires. */
export function firingsOf(rows: readonly Row[], port: string): number[] {
  return rows.filter((row) => String(row[port]) !== '').map(({ time }) => time);
}

export function expectTimes(actual: readonly number[], expected: readonly number[], tolerance: number): void {
  expect(actual).toHaveLength(expected.length);
  for (const [at, time] of expected.entries()) expect(Math.abs(actual[at] - time)).toBeLessThan(tolerance);
}
