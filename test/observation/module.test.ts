import { join } from 'node:path';
import { check } from 'consort';
import { expect, it } from 'vitest';
import { clock, MODELS, script } from '../support/models.js';
import { project, resultsIn, simulate } from '../support/project.js';

/** Notes all that it is told, slowly, and spoils each value afterwards. */
const DIARY = `import { writeFile } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
export default async ({ failAt }, { name }) => {
  const diary = { samples: [] };
  return {
    start(run) { Object.assign(diary, run); },
    async observe(sample) {
      await setImmediate();
      if (sample.time === failAt) throw new Error('the pen broke');
      diary.samples.push(structuredClone(sample));
      if (Array.isArray(sample.value)) sample.value.length = 0;
    },
    close: (completed) => writeFile(diary.resultsFolder + '/' + name + '.json', JSON.stringify({ ...diary, completed })),
  };
};`;

const FILES = { ...MODELS, 'diary.js': DIARY };
const ports = ['list.out', 'clock.out'];
const observed = (observers) => ({
  time: { stop: 2 },
  agents: {
    list: script([[0.5, [1, 2]]], { type: 'real[]', kind: 'signal', unit: 'm' }),
    clock: clock({ period: 0.5 }),
  },
  observers,
});

it.each(['inline', 'threads'])(
  'gives a module what JSON Lines records, with and without "every" (%s)',
  async (placement) => {
    const scenario = observed({
      mine: { ports, module: './diary.js' },
      sampled: { ports, module: './diary.js', every: 1 },
      'mine too': { ports, format: 'jsonl' },
      'sampled too': { ports, format: 'jsonl', every: 1 },
    });
    const { out, text, lines, manifest } = await simulate(scenario, FILES, { placement });
    for (const name of ['mine', 'sampled']) {
      expect(JSON.parse(text(`${name}.json`))).toEqual({
        resultsFolder: out,
        ports: manifest().observers[name].ports,
        samples: lines(`${name} too.jsonl`).map((line) => ({ ...line, stamp: String(line.time) })),
        completed: true,
      });
    }
    expect(lines('sampled too.jsonl').map(({ value }) => value)).toEqual([0, [1, 2], 2, [1, 2], 4]);
    expect(manifest().observers.mine).not.toHaveProperty('file');
  },
);

it('fails the run by name when a module throws, and still closes it', async () => {
  const scenario = observed({ mine: { ports, module: './diary.js', parameters: { failAt: 1 } } });
  const { message, result } = await simulate(scenario, FILES).catch((error) => error);
  expect(message).toBe('agent "mine" failed at 1 s: the pen broke');
  const diary = JSON.parse(resultsIn(result.out).text('mine.json'));
  expect([diary.completed, diary.samples.length]).toEqual([false, 3]);
});

it('checks modules with file and line', async () => {
  const folder = project({
    ...MODELS,
    'number.js': 'export default 3;',
    'deaf.js': 'export default class { close() {} }',
    'picky.js': 'export default () => { throw new Error("it needs a limit"); };',
    'fine.js': 'export default class { observe() {} }',
    'scenario.yaml': `time: { stop: 1 }
agents: { clock: { adapter: devs, module: clock.js } }
observers:
  a: { ports: [clock.out], module: missing.js }
  b: { ports: [clock.out], module: number.js }
  c: { ports: [clock.out], module: deaf.js }
  d: { ports: [clock.out], module: picky.js }
  e: { ports: [clock.out], module: fine.js, format: csv }
  f: { ports: [clock.out], parameters: {} }`,
  });
  const { problems } = await check(join(folder, 'scenario.yaml')).catch((error) => error);
  expect(problems.map(({ line, message }) => `${line} ${message}`).sort()).toEqual(
    [
      '4 observer "a": there is no file',
      '5 observer "b": the default export of number.js is 3.',
      '6 observer "c": what deaf.js builds has no method observe().',
      '7 observer "d": picky.js could not build its observer: it needs a limit',
      '8 an observer with a "module" has no "format".',
      '9 "parameters" are for an observer with a "module".',
    ].map((start) => expect.stringContaining(start)),
  );
});
