import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pause, resume, status } from 'consort';
import { vi } from 'vitest';
import { seededRandom } from '../../src/values/random.js';
import { broker } from '../support/nats.js';
import { project, ROOT, resultsIn, simulateExample, startCli } from '../support/project.js';

/** `wan` is ns-3, `feeder` an FMU, `control` a DEVS model and `results` an observer. */
export const FAULTS = [
  'control',
  'feeder',
  'wan',
  "wan's program",
  'results',
  'broker',
  'field daemon',
  'centre daemon',
];

/**
 * Runs the demo on ns-3 over two daemons with recovery, and strikes it with each fault in turn, at seeded
 * moments of simulated time. After each, the run is paused until all agents are there again, so that it
 * cannot end before the last fault, however slow the machine.
 */
export async function storm(faults, seed, stop = 60) {
  const server = await broker();
  const folder = project();
  const set = { 'agents.wan.adapter': 'ns3', 'time.stop': stop };
  const expected = await simulateExample('smart-grid', { set });
  const settings = Object.entries({
    ...set,
    recovery: 'replay',
    maxRestarts: 1000,
    realTime: stop / (4 * faults.length),
  });
  const launch = (side) =>
    startCli(
      [
        'daemon',
        '--config',
        join(ROOT, `config/${side}.yaml`),
        '--nats',
        server.url,
        '--out',
        join(folder, side),
        '--log-level',
        'debug',
      ].concat(settings.flatMap(([key, value]) => ['--set', `${key}=${value}`])),
      { env: { TMPDIR: folder } },
    );
  const daemons = { field: launch('field'), centre: launch('centre') };
  const pidOf = (agent) => {
    const logs = daemons[agent === 'control' || agent === 'wan' ? 'centre' : 'field'].logs();
    return Number(
      logs
        .findLast((line) => line.agent === agent && line.msg.startsWith('started as'))
        .msg.split(' ')
        .at(-1),
    );
  };
  const strike = async (fault) => {
    if (fault === 'broker') return server.kill().then(server.start);
    if (fault === "wan's program") {
      const host = pidOf('wan');
      return process.kill(
        Number(readFileSync(`/proc/${host}/task/${host}/children`, 'utf8')) || host,
        'SIGKILL',
      );
    }
    if (!fault.endsWith('daemon')) return process.kill(pidOf(fault), 'SIGKILL');
    const [side] = fault.split(' ');
    daemons[side].child.kill('SIGKILL');
    await daemons[side].exited;
    daemons[side] = launch(side);
  };

  const random = seededRandom(seed);
  const run = { run: 'smart-grid', nats: server.url };
  const isPast = async (moment) => {
    const { agents } = await status(run).catch(() => ({ agents: [] }));
    return agents.length === 10 && agents.every(({ time }) => time > moment);
  };
  for (const [at, fault] of faults.entries()) {
    const moment = (0.5 * stop * (at + random())) / faults.length;
    await vi.waitUntil(() => isPast(moment), { timeout: 100_000, interval: 1 });
    await strike(fault);
    await pause(run);
    await vi.waitUntil(
      async () => (await status(run)).agents.filter(({ state }) => state === 'paused').length === 10,
      { timeout: 100_000 },
    );
    await resume(run);
  }
  const ends = await Promise.all(Object.values(daemons).map(({ exited }) => exited));
  return {
    server,
    ends,
    expected,
    field: resultsIn(join(folder, 'field')),
    centre: resultsIn(join(folder, 'centre')),
  };
}
