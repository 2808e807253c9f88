/** `npm run bench [-- part...]`: prints the tables of docs/performance.md. Run it on an idle machine. */

import { availableParallelism, cpus } from 'node:os';
import { reportActors } from './actors.js';
import { reportMemory } from './memory.js';
import { reportNs3 } from './ns3.js';
import { reportPage } from './page.js';
import { reportRecovery } from './recovery.js';
import { reportScale } from './scale.js';
import { reportSpeed, SPEED_NAMES } from './speed.js';
import { reportStartUp } from './start-up.js';

const asked = process.argv.slice(2);
const PARTS: Record<string, () => Promise<void>> = {
  speed: () => reportSpeed(asked),
  scale: reportScale,
  memory: reportMemory,
  'start-up': reportStartUp,
  actors: reportActors,
  page: reportPage,
  recovery: reportRecovery,
  ns3: reportNs3,
};

const known = [...Object.keys(PARTS), ...SPEED_NAMES];
const unknown = asked.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no part "${unknown}". Choose from ${known.join(', ')}.`);
  process.exit(2);
}
const parts = new Set(asked.map((name) => (SPEED_NAMES.includes(name) ? 'speed' : name)));
console.log(`${availableParallelism()} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of asked.length > 0 ? parts : Object.keys(PARTS)) await PARTS[name]();
