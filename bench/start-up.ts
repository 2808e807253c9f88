import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from 'consort/adapter';
import { inScratch, median, printHeader, printRow, rounded } from './measure.js';
import { pair } from './workloads.js';

const LAUNCHES = 21;

/** The whole command on a pair of one step, against Node with nothing to do. */
export function reportStartUp(): Promise<void> {
  return inScratch(async (scratch) => {
    writeFileSync(join(scratch, 'scenario.json'), JSON.stringify(pair(1)));
    // Extra authorities add tens of milliseconds to Node's own start, which would flatter the ratio.
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
    const time = (...args: string[]): number => {
      const began = performance.now();
      execFileSync(process.execPath, args, { cwd: scratch, env, stdio: 'pipe' });
      return performance.now() - began;
    };
    const bare: number[] = [];
    const runs: number[] = [];
    while (runs.length < LAUNCHES) {
      bare.push(time('-e', '0'));
      runs.push(time(packagePath('bin/consort.js'), 'run', 'scenario.json', '--out', `out-${runs.length}`));
    }
    printHeader('`node -e 0`', '`consort run`', 'Ratio');
    printRow(
      `${rounded(median(bare))} ms`,
      `${rounded(median(runs))} ms`,
      rounded(median(runs) / median(bare)),
    );
  });
}
