import { deepStrictEqual } from 'node:assert';
import { LAUNCHES, measure, median, printHeader, printRow, rounded, spread } from './measure.js';
import { pair } from './workloads.js';

const STEPS = 10_000;

/** What it costs to keep every frame in JetStream, where the models themselves cost nothing. */
export async function reportRecovery(): Promise<void> {
  const rates = { none: [] as number[], replay: [] as number[] };
  for (let launch = 0; launch < LAUNCHES; launch++) {
    for (const recovery of ['none', 'replay'] as const) {
      const { lastRow, seconds } = await measure({ ...pair(STEPS), recovery }, 'processes');
      deepStrictEqual(lastRow, [STEPS, STEPS]);
      rates[recovery].push(STEPS / seconds);
    }
  }
  printHeader('`recovery`', 'Median steps per second', 'Least to most', 'Ratio');
  for (const [name, all] of Object.entries(rates)) {
    printRow(name, rounded(median(all)), spread(all), rounded(median(all) / median(rates.none)));
  }
}
