import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Results, sweep } from 'consort';
import { expect, it, vi } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { Fingerprints } from '../../src/study/sweep/fingerprint.js';
import { takeMeasures } from '../../src/study/sweep/gauge.js';
import { parseAxes } from '../../src/study/sweep/grid.js';
import { parseMeasure } from '../../src/study/sweep/measures.js';
import { cli, project, startCli } from '../support/project.js';
import { at, events, recorded } from './folders.js';

const SLOPE = 'agents.ramp.parameters.slope';
const SCENARIO = {
  time: { stop: 4 },
  agents: { ramp: { adapter: 'devs', module: './ramp.js', parameters: { slope: 1 } } },
  observers: { results: { ports: ['ramp.y', 'ramp.label'] } },
};

/** y is slope × the whole seconds. A negative slope fails, and 3 goes on for as long as the file `hold` exists. */
const files = () => ({
  'scenario.json': SCENARIO,
  'gain.js': 'export const gain = 1;',
  'ramp.js': `import { existsSync } from 'node:fs';
    import { gain } from './gain.js';
    export default ({ slope }) => {
      let k = 0;
      return {
        outputs: { y: { type: 'real', kind: 'signal' }, label: { type: 'string', kind: 'signal' } },
        timeAdvance: () => (k === 0 ? 0 : 1),
        output(emit) {
          if (slope < 0) throw new Error('downhill');
          while (slope === 3 && existsSync(new URL('hold', import.meta.url)))
            Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
          emit('y', gain * slope * k);
          emit('label', '=1+1');
        },
        internal: () => void k++,
      };
    };`,
});

it.each(['csv', 'jsonl'])('takes measures that match their closed forms from %s', async (format) => {
  const series = {
    'a.y': [[2, 99], ...at({ 2: 1, 3: 1, 4: 5, 9: -3 })],
    'a.e': events(at({ 1: 2, 9: 4 })),
    'a.nan': at({ 0: 1, 5: Number.NaN }),
    'a.none': [],
  };
  const expected = {
    'final:a.y': -3,
    'min:a.y': -3,
    'max:a.y': 5,
    'mean:a.y': (2 * 1 + 5 * 5 - 3) / 8,
    'below:a.y:5': 3,
    'above:a.y:-3': 7,
    'count:a.e': 2,
    'mean:a.e': 3,
    'below:a.nan:0': Number.NaN,
    'max:a.none': undefined,
  };
  const measures = Object.keys(expected).map(parseMeasure);
  expect(await takeMeasures(new Results(recorded(series, { format })), measures)).toEqual(
    Object.values(expected),
  );
});

it('reads lists of YAML values and ranges', () => {
  expect(() => parseAxes(['a=0.1..0.3'])).toThrow('a range has whole numbers only');
  expect(parseAxes(['a=10ms, 0.5,"x,y",[1,2]', 'b=1..3,7'])).toEqual({
    a: ['10ms', 0.5, 'x,y', [1, 2]],
    b: [1, 2, 3, 7],
  });
  expect(() => parseAxes(['a=[1'])).toThrow('--vary a=[1:');
});

it('writes one table in grid order, in which a failed case stops no other', async () => {
  const cwd = project(files());
  const measures = ['--measure', 'mean:y', '--measure', 'final:ramp.label'];
  const grid = ['--vary', `${SLOPE}=-1,2`, '--seeds', '1..2', '--jobs', '3', '--out', 'out'];
  const { code, stdout } = await cli(['sweep', 'scenario.json', ...grid, ...measures], { cwd });
  expect(code).toBe(1);
  expect(stdout).toMatch(/^2 +2 +completed +3 +=1\+1$/m);
  expect(readFileSync(join(cwd, 'out/summary.csv'), 'utf8').split('\n')).toEqual([
    `${SLOPE},seed,status,mean:ramp.y,final:ramp.label,folder,error`,
    expect.stringMatching(/^-1,1,failed,,,cases\/\w+,.*downhill/),
    expect.stringMatching(/^-1,2,failed,,,cases\/\w+,.*downhill/),
    expect.stringMatching(/^2,1,completed,3,'=1\+1,cases\/\w+,$/),
    expect.stringMatching(/^2,2,completed,3,'=1\+1,cases\/\w+,$/),
    '',
  ]);
});

it.each([
  ['SIGINT', 130],
  ['SIGKILL', null],
])('keeps a second sweep out, and after %s goes on with the cases that are left', async (signal, code) => {
  const cwd = project({ ...files(), hold: '' });
  const args = ['sweep', 'scenario.json', '--vary', `${SLOPE}=1,3`, '--jobs', '1', '--out', 'out'];
  const first = startCli(args, { cwd, env: { TMPDIR: cwd } });
  await vi.waitFor(() => expect(first.messages()).toContain('1 of 2'), { timeout: 60_000 });
  const options = { vary: { [SLOPE]: [1, 3] }, measures: ['max:y'], out: join(cwd, 'out') };
  await expect(sweep(join(cwd, 'scenario.json'), { ...options, vary: { [SLOPE]: [1] } })).rejects.toThrow(
    'is in use by another sweep',
  );
  first.child.kill(signal);
  await once(first.child, 'exit');
  rmSync(join(cwd, 'hold'));
  expect((await first.exited).code).toBe(code);
  const { cases } = await sweep(join(cwd, 'scenario.json'), options);
  expect(cases.map(({ isReused, measures }) => [isReused, measures['max:ramp.y']])).toEqual([
    [true, 4],
    [false, 12],
  ]);
});

it('tells cases apart by their values, seed, stop time, files and imports', async () => {
  const folder = project(files());
  const fingerprints = new Fingerprints();
  const print = (set = {}) => fingerprints.of(loadScenario(SCENARIO, { folder, set }).scenario, {});
  const prints = [
    await print(),
    await print({ [SLOPE]: 2 }),
    await print({ seed: 2 }),
    await print({ 'time.stop': 5 }),
  ];
  writeFileSync(join(folder, 'unrelated.txt'), 'notes');
  expect(await print()).toBe(prints[0]);
  for (const file of ['ramp.js', 'gain.js']) {
    writeFileSync(join(folder, file), '// edited', { flag: 'a' });
    prints.push(await print());
  }
  expect(new Set(prints).size).toBe(6);
});

it("notices an edit to a script in its program's working folder", async () => {
  const folder = project({ 'py/meter.py': 'gain = 1' });
  const agents = { meter: { adapter: 'process', command: ['python3', 'meter.py'], cwd: 'py' } };
  const print = () =>
    new Fingerprints().of(loadScenario({ time: { stop: 1 }, agents }, { folder }).scenario, {});
  const before = await print();
  writeFileSync(join(folder, 'py/meter.py'), 'gain = 2');
  expect(await print()).not.toBe(before);
});

it('frees its folder when it ends', async () => {
  const folder = project(files());
  const options = { folder, out: join(folder, 'out') };
  await sweep(SCENARIO, options);
  expect((await sweep(SCENARIO, options)).cases).toMatchObject([{ isReused: true }]);
});

it('tells cases apart by the recording that they replay', async () => {
  const folder = project({ 'first/manifest.json': { startedAt: 'then' } });
  const scenario = { time: { stop: 1 }, agents: { ramp: { adapter: 'replay', results: 'first' } } };
  const print = () => new Fingerprints().of(loadScenario(scenario, { folder }).scenario, {});
  const before = await print();
  writeFileSync(join(folder, 'first/manifest.json'), '{ "startedAt": "now" }');
  expect(await print()).not.toBe(before);
});

it.each([
  [{ vary: { 'agents.rump.module': ['x'] } }, '--vary agents.rump.module: there is no agent "rump"'],
  [{ vary: { 'time.stop': [1, 'soon'] } }, '--vary time.stop:'],
  [{ vary: { 'agents.ramp.modul': ['x'] } }, 'Did you mean "module"?'],
  [{ vary: { [SLOPE]: [1, 1] } }, 'has a value twice'],
  [{ seeds: [1], set: { seed: 2 } }, 'is also set for all cases'],
  [{ measures: ['maxi:ramp.y'] }, 'Did you mean "max"?'],
  [{ measures: ['below:ramp.y'] }, 'end it with a number'],
  [{ measures: ['max:ramp.z'] }, 'Did you mean "ramp.y"?'],
  [{ measures: ['mean:label'] }, 'is of type string'],
  [{ jobs: 0 }, '--jobs'],
])('refuses %j before any case runs', async (options, fault) => {
  const folder = project(files());
  const out = join(folder, 'out');
  await expect(sweep(SCENARIO, { folder, out, ...options })).rejects.toThrow(fault);
  expect(existsSync(out)).toBe(false);
});
