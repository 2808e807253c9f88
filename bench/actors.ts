import { deepStrictEqual } from 'node:assert';
import { measure, printHeader, printRow, rounded } from './measure.js';
import { modelPath } from './workloads.js';

const ROUNDS = 5;

export async function reportActors(): Promise<void> {
  printHeader('Actors', 'Waits per second', 'Peak memory');
  for (const count of [1000, 100_000]) {
    const rounds = (ROUNDS * 100_000) / count;
    const { lastRow, seconds, peakMemoryBytes } = await measure(
      {
        time: { stop: rounds + 1 },
        agents: {
          crowd: { adapter: 'actors', module: modelPath('crowd.ts'), parameters: { count, rounds } },
        },
        observers: { results: { ports: ['crowd.received'] } },
      },
      'inline',
    );
    deepStrictEqual(lastRow, [count * rounds]);
    printRow(rounded(count), rounded((2 * count * rounds) / seconds), `${rounded(peakMemoryBytes / 1e6)} MB`);
  }
}
