import { deepStrictEqual } from 'node:assert';
import { measure, type Placement, printHeader, printRow, rounded } from './measure.js';
import { pair } from './workloads.js';

/** The pair with every step written to CSV, against the same run ten times longer. */
export async function reportMemory(): Promise<void> {
  printHeader('Placement', 'Steps', 'Peak memory', 'Ten times longer', 'Ratio');
  for (const [placement, steps] of [
    ['inline', 1_000_000],
    ['processes', 30_000],
  ] satisfies [Placement, number][]) {
    const peaks: number[] = [];
    for (const length of [steps, 10 * steps]) {
      const { lastRow, peakMemoryBytes } = await measure(pair(length, 'y'), placement);
      deepStrictEqual(lastRow, [length, length]);
      peaks.push(peakMemoryBytes / 1e6);
    }
    const [short, long] = peaks;
    printRow(placement, rounded(steps), `${rounded(short)} MB`, `${rounded(long)} MB`, rounded(long / short));
  }
}
