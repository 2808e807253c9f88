import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ScenarioDefinition } from 'consort';
import { parse } from 'yaml';

export function modelPath(name: string): string {
  return fileURLToPath(new URL(`models/${name}`, import.meta.url));
}

/** Two stepped models that exchange one number per step. Each publishes `last` only if all went right. */
export function pair(steps: number): ScenarioDefinition {
  return {
    time: { stop: steps },
    agents: { side: { adapter: modelPath('counter.ts'), count: 2 } },
    couplings: [
      { from: 'side[0].y', to: 'side[1].u' },
      { from: 'side[1].y', to: 'side[0].u' },
    ],
    observers: { results: { ports: ['side[*].last'] } },
  };
}

/** Eight models, fully connected, with a lookahead of 0.1 s. Each publishes its `count` at the end. */
export function phold(until: number): ScenarioDefinition {
  const all = [0, 1, 2, 3, 4, 5, 6, 7];
  return {
    time: { stop: until },
    agents: { model: { adapter: 'devs', module: modelPath('phold.ts'), count: 8, parameters: { until } } },
    couplings: all.flatMap((source) =>
      all
        .filter((target) => target !== source)
        .map((target) => ({
          from: `model[${source}].to${target}`,
          to: `model[${target}].event`,
          delay: 0.1,
        })),
    ),
    observers: { results: { ports: ['model[*].count'] } },
  };
}

/** Eight models pass one token, a hop in one `unit` of time. `hops` must be a multiple of eight. */
export function ring(hops: number, unit: 'ms' | 'ns'): ScenarioDefinition {
  return {
    time: { stop: `${hops}${unit}` },
    agents: { model: { adapter: 'devs', module: modelPath('token.ts'), count: 8, parameters: { hops } } },
    couplings: Array.from({ length: 8 }, (_, at) => ({
      from: `model[${at}].out`,
      to: `model[${(at + 1) % 8}].in`,
      delay: `1${unit}`,
    })),
    observers: { results: { ports: ['model[0].last'] } },
  };
}

/** A hundred stepped models send a number to one collector, which sends one back to all. */
export function fanIn(steps: number): ScenarioDefinition {
  const counter = { adapter: modelPath('counter.ts') };
  return {
    time: { stop: steps },
    agents: { source: { ...counter, count: 100 }, collector: counter },
    couplings: [
      { from: 'source[*].y', to: 'collector.u', reduce: 'mean' },
      { from: 'collector.y', to: 'source[*].u' },
    ],
    observers: { results: { ports: ['collector.last', 'source[*].last'] } },
  };
}

/** One FMU that is given its own output, so that each step is a set, a step and a get. */
export function fmuLoop(steps: number): ScenarioDefinition {
  return {
    time: { stop: steps },
    agents: { fmu: { adapter: 'fmu', path: modelPath('increment'), step: 1 } },
    couplings: [{ from: 'fmu.y', to: 'fmu.u' }],
    observers: { results: { ports: ['fmu.y'], every: steps } },
  };
}

/** Stepped models in a circle, each reading the one before. */
export function circle(count: number, steps: number): ScenarioDefinition {
  return {
    time: { stop: steps },
    agents: { model: { adapter: modelPath('counter.ts'), count } },
    couplings: Array.from({ length: count }, (_, at) => ({
      from: `model[${at}].y`,
      to: `model[${(at + 1) % count}].u`,
    })),
    observers: { results: { ports: ['model[0].last'] } },
  };
}

/** The engine example in this folder, for so many steps of its cylinders. */
export function engine(folder: string, steps: number): ScenarioDefinition {
  const scenario: ScenarioDefinition = parse(readFileSync(join(folder, 'scenario.yaml'), 'utf8'));
  for (const agent of Object.values(scenario.agents)) agent.path = join(folder, agent.path as string);
  return { ...scenario, time: { stop: `${20 * steps}us` } };
}
