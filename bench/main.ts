/** `npm run bench [-- part...]`: prints the tables of docs/performance.md. Run it on an idle machine. */

import { availableParallelism, cpus } from 'node:os';
import { reportMemory } from './memory.js';
import { reportNs3 } from './ns3.js';
import { reportRecovery } from './recovery.js';
import { reportScale } from './scale.js';
import { reportSpeed } from './speed.js';
import { reportStartUp } from './start-up.js';

const PARTS: Record<string, () => Promise<void>> = {
  speed: reportSpeed,
  scale: reportScale,
  memory: reportMemory,
  'start-up': reportStartUp,
  recovery: reportRecovery,
  ns3: reportNs3,
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) {
  console.error(`There is no part "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}
console.log(`${availableParallelism()} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) await PARTS[name]();
