import { deepStrictEqual } from 'node:assert';
import { LAUNCHES, type Measurement, measure, median, printHeader, printRow, rounded } from './measure.js';
import { circle } from './workloads.js';

const STEPS_OF_ALL = 5_000_000;

/** The same number of steps in one thread, shared among few agents and among many. */
export async function reportScale(): Promise<void> {
  printHeader('Agents', 'Time per step of an agent', 'Ratio', 'Peak memory', 'Start and end');
  let base: number | undefined;
  for (const agents of [100, 10_000]) {
    const steps = STEPS_OF_ALL / agents;
    const launches: Measurement[] = [];
    while (launches.length < LAUNCHES) launches.push(await measure(circle(agents, steps), 'inline'));
    for (const { lastRow } of launches) deepStrictEqual(lastRow, [steps]);
    const cost = median(launches.map(({ seconds }) => seconds)) / STEPS_OF_ALL;
    base ??= cost;
    printRow(
      rounded(agents),
      `${rounded(cost * 1e9)} ns`,
      rounded(cost / base),
      `${rounded(median(launches.map(({ peakMemoryBytes }) => peakMemoryBytes)) / 1e6)} MB`,
      `${rounded(median(launches.map(({ overheadSeconds }) => overheadSeconds)))} s`,
    );
  }
  const { lastRow, typicalMemoryBytes, overheadSeconds } = await measure(circle(100, 1000), 'processes');
  deepStrictEqual(lastRow, [1000]);
  console.log(
    `\n100 agents as processes: ${rounded(typicalMemoryBytes / 1e6)} MB each, and ${rounded(overheadSeconds)} s to start and end.`,
  );
}
