import { deepStrictEqual } from 'node:assert';
import { measure, printHeader, printRow, rounded } from './measure.js';
import { fmuLoop } from './workloads.js';

/** Node's heap takes a second or two of work to reach its size, so a shorter run uses less. */
const STEPS = 2_000_000;

/** The FMU with every step written to CSV, against the same run ten times longer. */
export async function reportMemory(): Promise<void> {
  printHeader('Placement', 'Steps', 'Peak memory', 'Ten times longer', 'Ratio');
  for (const placement of ['inline', 'threads', 'processes'] as const) {
    const peaks: number[] = [];
    for (const steps of [STEPS, 10 * STEPS]) {
      const scenario = { ...fmuLoop(steps), observers: { results: { ports: ['fmu.y'] } } };
      const { lastRow, peakMemoryBytes } = await measure(scenario, placement);
      deepStrictEqual(lastRow, [steps]);
      peaks.push(peakMemoryBytes / 1e6);
    }
    const [short, long] = peaks;
    printRow(placement, rounded(STEPS), `${rounded(short)} MB`, `${rounded(long)} MB`, rounded(long / short));
  }
}
