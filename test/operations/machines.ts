import { statSync } from 'node:fs';
import { join } from 'node:path';
import { run } from 'consort';
import { clock, MODELS, relay } from '../support/models.js';
import { until } from '../support/processes.js';
import { project, resultsIn, startCli } from '../support/project.js';

/** A loop with state in it, so that one lost or repeated event changes every later row. */
export const LOOP = {
  time: { stop: 3 },
  agents: {
    clock: clock({ period: 0.01 }),
    sum: { adapter: 'devs', module: 'sum.js' },
    echo: relay({ after: 0.003 }),
  },
  couplings: [
    { from: 'clock.out', to: 'sum.add' },
    { from: 'sum.total', to: 'echo.in' },
    { from: 'echo.out', to: 'sum.back', delay: '1ms' },
  ],
  observers: { results: { ports: ['sum.total', 'echo.out'] } },
};

export const FILES = {
  ...MODELS,
  'sum.js': `export default ({ noisy }, { random }) => { let total = 0, isDue = false; return {
    inputs: { add: 'any', back: 'any' }, outputs: { total: 'real' },
    timeAdvance: () => (isDue ? 0 : Infinity),
    output: (emit) => emit('total', total),
    internal() { isDue = false; },
    external(_, { add = [], back = [] }) {
      for (const value of add) { total += value + (noisy ? Math.random() : random()); isDue = true; }
      for (const value of back) total -= value / 2;
    } }; };`,
};

/**
 * A scenario split over the daemons `left` and `right`. It runs in real time, so that a test can wait for a
 * moment in its middle, however fast the machine is.
 */
export function machines(nats, { scenario = LOOP, left = {}, right = {}, files = {}, name = 'trial' } = {}) {
  const shared = {
    scenario: 'scenario.json',
    run: name,
    nats: typeof nats === 'string' ? { servers: [nats] } : nats,
  };
  const cwd = project({
    ...FILES,
    'scenario.json': { realTime: 1, ...scenario },
    'left.json': { ...shared, agents: ['clock', 'sum', 'results'], out: 'left', ...left },
    'right.json': { ...shared, agents: ['echo'], out: 'right', ...right },
    ...files,
  });
  const results = (side = 'left') => resultsIn(join(cwd, side));
  return {
    cwd,
    results,
    config: join(cwd, 'left.json'),
    start: (side, { args = [], env, prefix } = {}) =>
      startCli(['daemon', '--config', `${side}.json`, '--log-level', 'debug', ...args], {
        cwd,
        prefix,
        env: { TMPDIR: cwd, ...env },
      }),
    /** Waits until the results are this many bytes long. */
    written: (bytes = 200) => until(() => statSync(join(cwd, 'left/results.csv')).size > bytes),
    /** The results of an undisturbed run. */
    async expected() {
      const set = { realTime: false, recovery: 'none' };
      return resultsIn(
        (await run(join(cwd, 'scenario.json'), { out: join(cwd, 'plain'), set, force: true })).out,
      ).text();
    },
  };
}

export async function exitCodes(...commands) {
  const ends = await Promise.all(commands.map(({ exited }) => exited));
  return ends.map(({ code, messages }) => (code === 0 ? 0 : `${code}: ${messages}`));
}
