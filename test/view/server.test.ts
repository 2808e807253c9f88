import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { report, view } from 'consort';
import { expect, it, onTestFinished } from 'vitest';
import { openRunPage } from '../../src/view/view.js';
import { LOOP, machines } from '../operations/machines.js';
import { clock, MODELS } from '../support/models.js';
import { natsServer, until } from '../support/processes.js';
import { simulate } from '../support/project.js';

const COUNTING = {
  time: { stop: 3 },
  agents: { clock: clock() },
  observers: { results: { ports: ['clock.out'] } },
};

async function served(options) {
  const page = await view(options);
  onTestFinished(() => page.close());
  const ask = async (path, body) =>
    (await fetch(page.url + path, body && { method: 'POST', body: JSON.stringify(body) })).json();
  return { url: new URL(page.url), ask };
}

it('answers only itself, on loopback, and serves nothing but the run', async () => {
  const { out } = await simulate(COUNTING, MODELS);
  const { url, ask } = await served({ results: out });
  const statusOf = (path, headers = {}, method = 'GET') =>
    new Promise((resolve) => {
      request({ host: url.hostname, port: url.port, path, headers, method }, (response) =>
        resolve(response.resume().statusCode),
      ).end(method === 'POST' ? '{"order":"stop"}' : undefined);
    });
  const root = url.pathname;
  expect(url.hostname).toBe('127.0.0.1');
  const cases = [
    [200, root],
    [200, `${root}state`, { host: `localhost:${url.port}`, origin: `http://localhost:${url.port}` }],
    [403, `${root}state`, { host: `example.org:${url.port}` }],
    [403, `${root}state`, { origin: 'http://example.org' }],
    [403, `${root}order`, { origin: 'null' }, 'POST'],
    [403, `${root}order`, { origin: 'http://127.0.0.1:1' }, 'POST'],
    [409, `${root}order`, {}, 'POST'],
    [400, `${root}points`, {}, 'POST'],
    ...['/', '/state', `${root}../clock.js`, `${root}%2e%2e/clock.js`, `${root}manifest.json`].map((path) => [
      404,
      path,
    ]),
  ];
  expect(await Promise.all(cases.map(([, ...given]) => statusOf(...given)))).toEqual(
    cases.map(([code]) => code),
  );

  await until(async () => (await ask('state')).ports[0].count === 4);
  expect(await ask('points', { ports: ['clock.out'], from: 0, to: 3, columns: 9 })).toEqual([
    { times: [0, 1, 2, 3], values: [0, 1, 2, 3] },
  ]);
});

it('shows and steers a run of daemons from a machine that has none of its files', async () => {
  const scenario = { ...LOOP, time: { stop: '100d' } };
  const { config, start, written, results } = machines(await natsServer(), { scenario });
  const daemons = [start('left'), start('right')];
  await written();
  const { ask } = await served({ config });
  const stateWhen = (holds) => until(async () => [await ask('state')].find(holds));

  await ask('order', { order: 'pause' });
  const { ports, agents } = await stateWhen(
    (state) => state.status === 'paused' && state.ports[0]?.count > 1,
  );
  const [{ times }] = await ask('points', { ports: [ports[0].name], from: 0, to: 1e9, columns: 1 });
  expect(times[0]).toBe(results().rows()[0].time);
  expect(new Set(agents.map(({ host }) => host)).size).toBe(agents.length);

  await ask('order', { order: 'stop' });
  for (const { exited } of daemons) expect((await exited).code).toBe(130);
  await stateWhen(({ status }) => status === 'interrupted');
});

it('counts a call that has not returned as computing, and says who waits for it', async () => {
  const interruption = new AbortController();
  const page = await openRunPage();
  onTestFinished(() => page.close());
  const scenario = { ...COUNTING, agents: { clock: clock({ at: 2, act: 'hang' }) } };
  const options = { placement: 'threads', onStart: page.onStart, signal: interruption.signal };
  const running = simulate(scenario, MODELS, options).catch((error) => error);
  const { waits, agents } = await until(async () =>
    [await (await fetch(`${page.url}state`)).json()].find((state) => /waits.*inside/.test(state?.waits[0])),
  );
  expect(waits[0]).toMatch(/^"results" waits .* for "clock" .* inside executeModel at 2 s/);
  expect(agents).toMatchObject([{ name: 'clock' }, { name: 'results', waitsFor: 'clock' }]);
  expect(agents[0].busySeconds).toBeGreaterThanOrEqual(1);
  interruption.abort();
  await running;
});

it('plots a Parquet observer while it runs, and all of it afterwards', async () => {
  const page = await openRunPage();
  onTestFinished(() => page.close());
  const stateWhen = (holds) =>
    until(async () => [await (await fetch(`${page.url}state`)).json()].find(holds));
  const interruption = new AbortController();
  const scenario = {
    time: { stop: '100d' },
    realTime: 100,
    agents: COUNTING.agents,
    observers: { results: { ports: ['clock.out'], format: 'parquet' } },
  };
  const running = simulate(scenario, MODELS, { onStart: page.onStart, signal: interruption.signal });
  await stateWhen((state) => state?.ports[0].count > 0);
  interruption.abort();
  const { manifest } = (await running.catch((error) => error)).result;
  const { ports, notes } = await stateWhen(({ status, isReading }) => status === 'interrupted' && !isReading);
  expect(ports[0].count).toBeGreaterThanOrEqual(Math.floor(manifest.timeReached));
  expect(notes).toEqual([]);
});

it('plots a port from the observer that has all its values, and says when a file is cut short', async () => {
  const observers = { sparse: { ports: ['clock.out'], every: 3 }, ...COUNTING.observers };
  const { out } = await simulate({ ...COUNTING, observers }, MODELS);
  writeFileSync(join(out, 'sparse.csv'), '4,', { flag: 'a' });
  const { ask } = await served({ results: out });
  expect(await until(async () => [await ask('state')].find(({ isReading }) => !isReading))).toMatchObject({
    ports: [{ name: 'clock.out', count: 4 }],
    notes: [expect.stringMatching(/^sparse.csv is damaged: its last row is cut short/)],
  });
});

it('a report replaces an earlier one, and no other file', async () => {
  const { out } = await simulate(COUNTING, MODELS);
  expect([await report([out]), await report([out])]).toEqual(Array(2).fill(join(out, 'report.html')));
  const mine = join(out, 'mine.html');
  writeFileSync(mine, 'my notes');
  await expect(report([out], { out: mine })).rejects.toThrow('exists and is no report');
  expect(readFileSync(mine, 'utf8')).toBe('my notes');
  await expect(report([out], { ports: ['clock.otu'] })).rejects.toThrow('Did you mean "clock.out"?');
});
