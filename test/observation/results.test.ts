import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { samplesIn } from '../results/samples.js';
import { clock, MODELS, script } from '../support/models.js';
import { cli, project, resultsIn, simulate } from '../support/project.js';

const mixed = (keys) => ({
  time: { stop: 3 },
  agents: {
    level: script(
      [
        [0.1, 1],
        [0.1, 0.1 + 0.2],
        [3, 1e21],
      ],
      { type: 'real', kind: 'signal', unit: 'm' },
    ),
    bell: script([
      [1e-9, 'a'],
      [1.5, 'b'],
      [1.5, 'c'],
    ]),
  },
  observers: { results: { ports: ['level.out', 'bell.out'], ...keys } },
});

it('holds signals, leaves event cells empty, and gives simultaneous events a row each', async () => {
  expect((await simulate(mixed(), MODELS)).text().split('\n')).toEqual([
    'time,level.out,bell.out',
    '0.000000001,,a',
    '0.1,0.30000000000000004,',
    '1.5,0.30000000000000004,b',
    '1.5,0.30000000000000004,c',
    '3,1e+21,',
    '',
  ]);
});

it('writes every published value as JSON Lines', async () => {
  const text = (await simulate(mixed({ format: 'jsonl' }), MODELS)).text('results.jsonl');
  expect(text.split('\n').slice(0, 3)).toEqual([
    '{"time":0.000000001,"microstep":0,"port":"bell.out","value":"a"}',
    '{"time":0.1,"microstep":0,"port":"level.out","value":1}',
    '{"time":0.1,"microstep":0,"port":"level.out","value":0.30000000000000004}',
  ]);
});

it('samples on a grid with "every"', async () => {
  expect((await simulate(mixed({ every: '1s' }), MODELS)).text()).toBe(
    'time,level.out,bell.out\n1,0.30000000000000004,a\n2,0.30000000000000004,c\n3,1e+21,\n',
  );
});

it('writes the true digits of a large integer that a model gives as a float', async () => {
  const formats = ['csv', 'jsonl', 'parquet'];
  const observers = Object.fromEntries(formats.map((format) => [format, { ports: ['big.out'], format }]));
  const agents = { big: script([[0, -(2 ** 60)]], 'integer') };
  const { out } = await simulate({ time: { stop: 1 }, agents, observers }, MODELS);
  for (const format of formats) expect(await samplesIn(out, format)).toMatchObject([{ value: -(2n ** 60n) }]);
});

it('keeps text as text in a spreadsheet, and values whole in a cell', async () => {
  const large = 'é'.repeat(100_000);
  const values = ['=1+1', ' @x', "'q", 'a,"b"\nc', '', -1, true, { k: [1] }, large];
  const scenario = {
    time: { stop: 9 },
    agents: { '=a': script(values.map((value, time) => [time, value])) },
    observers: { results: { ports: ['=a.out'] } },
  };
  expect((await simulate(scenario, MODELS)).text()).toBe(
    `time,'=a.out\n0,'=1+1\n1,' @x\n2,''q\n3,"a,""b""\nc"\n4,""\n5,-1\n6,true\n7,"{""k"":[1]}"\n8,${large}\n`,
  );
});

it('marks every start of a formula as text, in headers and in cells of either text type', async () => {
  const starts = ['=', '+', '-', '@', '\t', '\r', '\n='];
  const events = starts.map((start, time) => [time, `${start}1`]);
  const scenario = {
    time: { stop: 9 },
    agents: { '+a': script(events, 'string'), '-b': script(events), '@c': script([]) },
    observers: { results: { ports: ['+a.out', '-b.out', '@c.out'] } },
  };
  expect((await simulate(scenario, MODELS)).rows()).toEqual(
    events.map(([time, text]) => ({ time, "'+a.out": `'${text}`, "'-b.out": `'${text}`, "'@c.out": '' })),
  );
});

it('records the resolved scenario, the ports and the counts in the manifest', async () => {
  const manifest = (await simulate(mixed(), MODELS, { set: { seed: 7 } })).manifest();
  expect(manifest).toMatchObject({
    formatVersion: 1,
    status: 'completed',
    timeReached: 3,
    error: null,
    placement: 'inline',
    scenario: { seed: 7, time: { start: 0, stop: 3, resolution: 1e-9 } },
    observers: {
      results: { file: 'results.csv', ports: [{ name: 'level.out', unit: 'm' }, { kind: 'event' }] },
    },
    agents: { bell: { internalEvents: 2, outputs: 3 }, results: { inputs: 6 } },
  });
  expect(manifest.agents.bell.busySeconds).toBeGreaterThan(0);
});

it('never overwrites results without --force, and then leaves no stale ones', async () => {
  const scenario = (name) => ({
    time: { stop: 1 },
    agents: { clock: clock() },
    observers: { [name]: { ports: ['clock.out'] } },
  });
  const cwd = project({ ...MODELS, 'old.json': scenario('old'), 'new.json': scenario('new') });
  const out = join(cwd, 'out');
  expect((await cli(['run', 'old.json', '--out', 'out'], { cwd })).code).toBe(0);
  writeFileSync(join(out, 'notes.txt'), 'mine');

  const refused = await cli(['run', 'new.json', '--out', 'out'], { cwd });
  expect([refused.code, refused.messages]).toEqual([2, expect.stringContaining('out already holds results')]);
  expect(resultsIn(out).text('old.csv')).toBe('time,clock.out\n0,0\n1,1\n');

  expect((await cli(['run', 'new.json', '--out', 'out', '--force'], { cwd })).code).toBe(0);
  expect(readdirSync(out).sort()).toEqual(['manifest.json', 'new.csv', 'notes.txt']);
});

it('gives each run a new folder under runs/', async () => {
  const cwd = project({ ...MODELS, 'scenario.json': mixed() });
  await Promise.all([1, 2].map(() => cli(['run', 'scenario.json'], { cwd })));
  const statuses = readdirSync(join(cwd, 'runs')).map(
    (name) => resultsIn(join(cwd, 'runs', name)).manifest().status,
  );
  expect(statuses).toEqual(['completed', 'completed']);
});

it('keeps its own input, and earlier results when nothing ran, even with --force', async () => {
  const cwd = project({
    'load.csv': 'time,p\n0,1\n',
    'crash.js': 'export default () => process.exit(3);',
    'over.json': {
      time: { stop: 1 },
      agents: { t: { adapter: 'table', path: 'load.csv' } },
      observers: { load: { ports: ['t.p'] } },
    },
    'crash.json': {
      time: { stop: 1 },
      agents: { t: { adapter: 'devs', module: 'crash.js' } },
      observers: { load: { ports: ['t.p'] } },
    },
  });
  const force = (scenario) => cli(['run', scenario, '--out', '.', '--force'], { cwd });
  expect(await force('over.json')).toMatchObject({
    code: 2,
    messages: expect.stringContaining('which agent "t" reads'),
  });
  expect((await force('crash.json')).code).toBe(1);
  expect(resultsIn(cwd).text('load.csv')).toBe('time,p\n0,1\n');
});
