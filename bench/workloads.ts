import { fileURLToPath } from 'node:url';
import type { ScenarioDefinition } from 'consort';

export function modelPath(name: string): string {
  return fileURLToPath(new URL(`models/${name}`, import.meta.url));
}

/** Two stepped models that exchange one number per step. Each publishes `last` only if all went right. */
export function pair(steps: number, observed: 'last' | 'y' = 'last'): ScenarioDefinition {
  return {
    time: { stop: steps },
    agents: { side: { adapter: modelPath('counter.ts'), count: 2 } },
    couplings: [
      { from: 'side[0].y', to: 'side[1].u' },
      { from: 'side[1].y', to: 'side[0].u' },
    ],
    observers: { results: { ports: [`side[*].${observed}`] } },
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
