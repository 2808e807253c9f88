import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import type { ScenarioDefinition } from 'consort';
import { compileProgram } from 'consort/adapter/process';
import { findNs3 } from '../adapters/ns3/installation.js';
import { inScratch, LAUNCHES, measure, median, printHeader, printRow, rounded, spread } from './measure.js';
import { modelPath } from './workloads.js';

const SECONDS = 30;
const PLACEMENTS = ['inline', 'processes'] as const;

const scenario: ScenarioDefinition = {
  time: { stop: SECONDS },
  agents: {
    busy: { adapter: 'ns3', source: modelPath('busy.cc'), parameters: { seconds: SECONDS } },
    echo: { adapter: 'devs', module: modelPath('echo.ts') },
  },
  couplings: [
    { from: 'busy.received', to: 'echo.in' },
    { from: 'echo.out', to: 'busy.acknowledged' },
  ],
  observers: { results: { ports: ['echo.out'] } },
};

/** One ns-3 binary on its own, against the same binary in a zero-delay loop with a DEVS model. */
export function reportNs3(): Promise<void> {
  return inScratch(async (scratch) => {
    const log = { debug() {}, info: console.error, warn: console.error, error: console.error };
    const program = await compileProgram(
      { ...findNs3(process.env.NS3_PREFIX), sources: [modelPath('busy.cc')] },
      { log, resolve, temporaryFolder: () => scratch },
    );
    const times: Record<string, number[]> = { alone: [], inline: [], processes: [] };
    // In turns, so that a drift of the machine touches all alike.
    for (let launch = 0; launch < LAUNCHES; launch++) {
      const [seconds, received] = execFileSync(program, [`--seconds=${SECONDS}`])
        .toString()
        .split(' ')
        .map(Number);
      times.alone.push(seconds);
      for (const placement of PLACEMENTS) {
        const coupled = await measure(scenario, placement);
        deepStrictEqual(coupled.lastRow, [received]);
        times[placement].push(coupled.seconds);
      }
    }
    printHeader('ns-3', 'Median', 'Least to most', 'Ratio');
    for (const [name, all] of Object.entries(times)) {
      printRow(
        name,
        `${rounded(median(all))} s`,
        `${spread(all)} s`,
        rounded(median(all) / median(times.alone)),
      );
    }
  });
}
