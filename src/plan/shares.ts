import type { Scenario } from '../scenario/scenario.js';
import { type Operation, workByAgent } from './operation.js';

/** The agents of each thread, in order. */
export type Shares = readonly (readonly number[])[];

export function sharesOf(threadOf: ReadonlyMap<number, number>): Shares {
  const shares = new Map<number, number[]>();
  for (const [agent, thread] of [...threadOf].sort(([a], [b]) => a - b)) {
    if (!shares.has(thread)) shares.set(thread, []);
    shares.get(thread)?.push(agent);
  }
  return [...shares.values()];
}

/** With no profile: the members of each `count` group in runs of equal length, and other agents by turns. */
export function evenShares({ agents }: Scenario, threads: number): Shares {
  const sizes = new Map<string, number>();
  for (const { group } of agents) sizes.set(group, (sizes.get(group) ?? 0) + 1);
  return sharesOf(
    new Map(
      agents.map(({ group, index }, position) => {
        const size = sizes.get(group) as number;
        const offset = size > threads ? Math.floor((index * threads) / size) : index;
        return [position, (position - index + offset) % threads];
      }),
    ),
  );
}

/** Runs of agents, in the scenario's order, with about equal work. Neighbours there tend to be coupled. */
export function blocksOf(operations: readonly Operation[], threads: number): Map<number, number> {
  const work = workByAgent(operations);
  const total = operations.reduce((sum, { cost }) => sum + cost, 0);
  const threadOf = new Map<number, number>();
  let done = 0;
  for (const [agent, cost] of [...work].sort(([a], [b]) => a - b)) {
    threadOf.set(agent, Math.min(threads - 1, Math.floor(((done + cost / 2) / total) * threads)));
    done += cost;
  }
  return threadOf;
}
