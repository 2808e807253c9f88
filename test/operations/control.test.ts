import { status } from 'consort';
import { describe, expect, it, vi } from 'vitest';
import { clock, MODELS, relay } from '../support/models.js';
import { natsServer, until } from '../support/processes.js';
import { cli, PLACEMENTS, project, resultsIn, simulate, startCli } from '../support/project.js';
import { exitCodes, LOOP, machines } from './machines.js';

const statusWhen = (locator, holds) =>
  vi.waitUntil(
    () =>
      status(locator).then(
        (found) => holds(found) && found,
        () => false,
      ),
    { timeout: 60_000 },
  );

it('pauses every machine, holds the clock, and resumes to the same results', async () => {
  const { config, start, written, results, expected } = machines(await natsServer(), {
    scenario: { ...LOOP, time: { stop: 6 } },
  });
  const daemons = [start('left'), start('right')];
  await written();
  expect(await cli(['pause', '--config', config])).toMatchObject({ code: 0, stdout: 'paused\n' });
  const times = async () =>
    (await statusWhen({ config }, ({ agents }) => agents.every(({ state }) => state === 'paused'))).agents
      .map(({ agent, time }) => `${agent} ${time}`)
      .sort();
  await times();
  const held = await times();
  expect((await cli(['status', '--config', config])).stdout).toMatch(
    /^run trial: paused\n\nagent +time +promise +state +machine\n(.* paused .*\n){4}$/,
  );
  expect(await times()).toEqual(held);
  expect((await cli(['resume', '--config', config])).code).toBe(0);
  expect(await exitCodes(...daemons)).toEqual([0, 0]);
  expect(results().text()).toBe(await expected());
});

it('follows the waits down to the stuck agent, and stops the run by its results folder', async () => {
  const cwd = project({
    ...MODELS,
    's.json': {
      time: { stop: 100 },
      agents: { gears: clock({ at: 7, act: 'hang' }), echo: relay() },
      couplings: [{ from: 'gears.out', to: 'echo.in', delay: 0.5 }],
      observers: { results: { ports: ['echo.out'] } },
    },
  });
  const running = startCli(['run', 's.json', '--placement', 'processes', '--out', 'out'], { cwd });
  await until(() => running.messages().includes('stuck'));
  const { agents, waits } = await statusWhen({ results: `${cwd}/out` }, (found) =>
    found.waits[0]?.includes('"results" waits at 7.5 s'),
  );
  expect(waits).toEqual([
    expect.stringMatching(
      /^"results" waits at 7.5 s for "echo" \(promised 7.5 s\), which waits at 7.5 s for "gears" \(promised 7.5 s\), which has been inside executeModel at 7 s for \d+ s$/,
    ),
  ]);
  expect(agents[0]).toMatchObject({ agent: 'gears', time: 7, promise: 7, state: 'busy' });

  expect((await cli(['stop', 'out'], { cwd })).code).toBe(0);
  expect((await running.exited).code).toBe(130);
  expect(resultsIn(`${cwd}/out`).manifest().status).toBe('interrupted');
  expect(await cli(['status', 'out'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('has ended (interrupted)'),
  });
});

it('stops one run of two that share a server, on all its machines', async () => {
  const url = await natsServer();
  const [doomed, spared] = [
    machines(url, { name: 'a', scenario: { ...LOOP, time: { stop: 1000 } } }),
    machines(url, { name: 'a.b' }),
  ];
  const [first, second] = [doomed, spared].map(({ start }) => [start('left'), start('right')]);
  await doomed.written();
  expect((await cli(['stop', '--run', 'a', '--nats', url])).code).toBe(0);
  for (const { exited } of first) expect((await exited).code).toBe(130);
  expect(await exitCodes(...second)).toEqual([0, 0]);
  expect(spared.results().text()).toBe(await spared.expected());
  expect(await cli(['status', '--run', 'a', '--nats', url])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('there is no live run "a"'),
  });
});

describe.each(PLACEMENTS)('in real time, %s', (placement) => {
  const stamping = (blockAt) => ({
    'stamp.js': `export default (_, { now }) => ({ outputs: { out: 'real' }, timeAdvance: () => 1, output(emit) {
      emit('out', performance.timeOrigin + performance.now());
      if (now() === ${blockAt}) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
    } });`,
  });
  const scenario = {
    time: { stop: 10.5 },
    realTime: 10,
    agents: { stamp: { adapter: 'devs', module: 'stamp.js' } },
    observers: { results: { ports: ['stamp.out'] } },
  };

  it('no event is early, and overruns are reported', async () => {
    const { rows, manifest, logs } = await simulate(scenario, stamping(3), { placement });
    const { startedAt, wallSeconds, agents } = manifest();
    for (const row of rows())
      expect(row['stamp.out'] - Date.parse(startedAt)).toBeGreaterThan(100 * row.time - 10);
    expect(wallSeconds).toBeGreaterThanOrEqual(1.05);
    // Half a second at 3 s makes the events of 4 s to 7 s late by 0.4 s down to 0.1 s.
    expect(agents.stamp.overruns).toBeGreaterThanOrEqual(4);
    expect(agents.stamp.worstOverrunSeconds).toBeGreaterThan(0.39);
    expect(logs.some(({ level, message }) => level === 'warn' && message.includes('behind real time'))).toBe(
      true,
    );
  });
});
