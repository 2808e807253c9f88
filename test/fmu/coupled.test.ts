import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, PLACEMENTS, project, resultsIn, simulate } from '../support/project.js';
import { agent, asArchive, asFolder, binaryFmu, sourceFmu } from './fmu-files.js';
import { FAULTS, VERSIONS } from './models.js';
import { observing } from './scenarios.js';

/** Emits the value 1 once, at 0.25 s. */
const PULSE = `export default () => {
  let wait = 0.25;
  return {
    outputs: { out: 'real' },
    timeAdvance: () => wait,
    output: (emit) => emit('out', 1),
    internal: () => { wait = Infinity; },
  };
};`;

describe('initial values', () => {
  const chain = (settle: boolean): object => ({
    version: 1,
    time: { stop: 1 },
    agents: {
      last: agent('block', 2, { settle, parameters: { gain: 5 } }),
      middle: agent('block', 3, { settle, parameters: { gain: 3, bias: 1 } }),
      first: agent('block', 2, { parameters: { u: 1, gain: 2 } }),
    },
    couplings: [
      { from: 'middle.y', to: 'last.u' },
      { from: 'first.y', to: 'middle.u' },
    ],
    ...observing('last.y', 'last.area'),
  });

  it('settle along a chain before the first step', async () => {
    expect((await simulate(chain(true))).rows()).toEqual([
      { time: 0, 'last.y': 35, 'last.area': 0 },
      { time: 1, 'last.y': 35, 'last.area': 7 },
    ]);
  });

  it('lag a step per FMU with "settle: false"', async () => {
    expect((await simulate(chain(false))).rows()).toEqual([
      { time: 0, 'last.y': 0, 'last.area': 0 },
      { time: 1, 'last.y': 5, 'last.area': 1 },
    ]);
  });

  const loop = (gain: number): object => ({
    version: 1,
    time: { stop: 1, maxMicrosteps: 500 },
    agents: {
      a: agent('block', 2, { parameters: { gain, bias: 3 } }),
      b: agent('block', 3, { parameters: { gain: -1, bias: 1 } }),
    },
    couplings: [
      { from: 'a.y', to: 'b.u' },
      { from: 'b.y', to: 'a.u' },
    ],
    ...observing('a.y', 'b.y'),
  });

  it('settle around a loop at its fixed point', async () => {
    const [first] = (await simulate(loop(0.5))).rows();
    expect(first).toEqual({ time: 0, 'a.y': expect.closeTo(7 / 3, 11), 'b.y': expect.closeTo(-4 / 3, 11) });
  });

  it('that never settle fail the run and name the loop', async () => {
    await expect(simulate(loop(1))).rejects.toThrow(/\ba\b.*\bb\b/s);
  });
});

describe.each(VERSIONS)('the steps of an FMI %i FMU', (version) => {
  it.each([
    { start: 0, stop: 0.3, step: 0.1, fixedSteps: false, steps: 3 },
    { start: 0, stop: 0.3, step: 0.1, fixedSteps: true, steps: 3 },
    { start: 2, stop: 12.01, step: 1 / 60, fixedSteps: false, steps: 600 },
  ])('neither drift nor pass the stop time: %o', async ({ start, stop, step, fixedSteps, steps }) => {
    const results = await simulate({
      version: 1,
      time: { start, stop },
      agents: { plant: agent('block', version, { step }, { fixedSteps }) },
      ...observing('plant.x', 'plant.steps', 'plant.time'),
    });
    expect(results.rows()[0]).toEqual({ time: start, 'plant.x': 1, 'plant.steps': 0, 'plant.time': start });
    expect(results.rows().at(-1)).toEqual({
      time: expect.closeTo(start + steps * step, 9),
      'plant.x': expect.closeTo(Math.exp(-steps * step), 13),
      'plant.steps': steps,
      'plant.time': expect.closeTo(start + steps * step, 13),
    });
  });

  it('are split at an event, unless inputs are sampled or steps are fixed', async () => {
    const agents = {
      exact: agent('block', version),
      sampled: agent('block', version, { inputs: 'sampled' }),
      fixed: agent('block', version, {}, { fixedSteps: true }),
    };
    const scenario = {
      version: 1,
      time: { stop: 2 },
      agents: { ...agents, pulse: { adapter: 'devs', module: './pulse.mjs' } },
      couplings: Object.keys(agents).map((name) => ({ from: 'pulse.out', to: `${name}.u` })),
      ...observing('exact.area', 'sampled.area', 'fixed.area'),
    };
    const rows = (await simulate(scenario, { 'pulse.mjs': PULSE })).rows();
    expect(rows.at(-1)).toEqual({ time: 2, 'exact.area': 1.75, 'sampled.area': 1, 'fixed.area': 1 });
  });
});

it('lets the others go on when an FMU asks to end', async () => {
  const results = await simulate({
    version: 1,
    time: { stop: 5 },
    agents: {
      quitter: agent('faulty', 2, { parameters: { fault: FAULTS.indexOf('end') } }),
      plant: agent('block', 3),
    },
    couplings: [{ from: 'quitter.steps', to: 'plant.u' }],
    ...observing('quitter.steps', 'plant.area'),
  });
  expect(results.rows().at(-1)).toEqual({ time: 5, 'quitter.steps': 3, 'plant.area': 0 + 1 + 2 + 3 + 3 });
  expect(results.manifest().status).toBe('completed');
});

describe.each(PLACEMENTS)('placed %s', (placement) => {
  it('two instances of an FMU with global state stay apart', async () => {
    const path = asFolder(binaryFmu('global', 2));
    const scenario = {
      version: 1,
      time: { stop: 3 },
      agents: {
        ones: { adapter: 'fmu', path, parameters: { increment: 1 } },
        tens: { adapter: 'fmu', path, parameters: { increment: 10 } },
      },
      ...observing('ones.total', 'tens.total'),
    };
    const text = (await simulate(scenario, {}, { placement })).text();
    expect(text).toBe('time,ones.total,tens.total\n0,0,0\n1,1,10\n2,2,20\n3,3,30\n');
  });

  it('the FMUs of a group find their resources', async () => {
    const path = asArchive({ ...sourceFmu('guest', 2), 'resources/data/number.txt': '4' });
    const scenario = {
      version: 1,
      time: { stop: 1 },
      agents: { guest: { adapter: 'fmu', path, count: 1 } },
      ...observing('guest[0].resource'),
    };
    expect((await simulate(scenario, {}, { placement })).rows()[0]).toEqual({
      time: 0,
      'guest[0].resource': 4,
    });
  });

  it.each([
    ['segfault', /SIGSEGV/],
    ['error', /valve #7 stuck at 2.00 s/],
  ])("an FMU's %s fails the run by name and leaves whole rows", async (fault, reason) => {
    const folder = project({
      'scenario.json': {
        version: 1,
        time: { stop: 10 },
        agents: {
          bystander: agent('block', 3),
          boiler: agent('faulty', 2, { parameters: { fault: FAULTS.indexOf(fault) } }),
        },
        ...observing('boiler.steps', 'bystander.steps'),
      },
    });
    const { code } = await cli(['run', 'scenario.json', '--out', 'out', '--placement', placement], {
      cwd: folder,
    });
    const results = resultsIn(join(folder, 'out'));
    expect(code).toBe(1);
    expect(results.manifest()).toMatchObject({
      status: 'failed',
      error: { agent: 'boiler', message: expect.stringMatching(reason) },
    });
    // A crash may take the last rows with it, but never a part of one.
    const lines = ['time,boiler.steps,bystander.steps\n', '0,0,0\n', '1,1,1\n', '2,2,2\n'];
    expect(lines.map((_, count) => lines.slice(0, count + 1).join(''))).toContain(results.text());
  });
});

it('gives byte-identical results inline and as processes', async () => {
  const scenario = {
    version: 1,
    time: { stop: 3 },
    agents: {
      a: agent('block', 2, { step: '10ms', parameters: { gain: 0.7, bias: 0.3 } }),
      b: agent('block', 3, { step: 1 / 30, inputs: 'exact', parameters: { gain: -0.9 } }),
    },
    couplings: [
      { from: 'a.y', to: 'b.u', delay: '3ms' },
      { from: 'b.area', to: 'a.u' },
      { from: 'a.x', to: 'b.gain' },
    ],
    ...observing('a.y', 'a.area', 'b.y', 'b.x'),
  };
  const inline = await simulate(scenario, {}, { placement: 'inline' });
  const processes = await simulate(scenario, {}, { placement: 'processes' });
  expect(new Set(inline.rows().map((row: Record<string, number>) => row['a.area'])).size).toBeGreaterThan(
    290,
  );
  expect(processes.text()).toBe(inline.text());
});

it('exits 2 with the line of each fault before anything runs', async () => {
  const folder = project({
    'scenario.yaml': `version: 1
time: { stop: 1 }
agents:
  lost: { adapter: fmu, path: lost.fmu }
  plant:
    adapter: fmu
    path: ${JSON.stringify(asFolder(sourceFmu('block', 3)))}
    parameters: { gian: 2 }
`,
  });
  const { code, stderr } = await cli(['check', 'scenario.yaml'], { cwd: folder });
  expect(code).toBe(2);
  expect(stderr).toMatch(/scenario.yaml:4:\d+ .*cannot use lost.fmu: there is nothing at/);
  expect(stderr).toMatch(/scenario.yaml:8:\d+ .*no parameter .*gian.*Did you mean .*gain/);
});
