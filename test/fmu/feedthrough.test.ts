import { describe, expect, it } from 'vitest';
import { problemsOf } from '../support/project.js';
import { agent, asFolder, EVENT_MODE, sourceFmu } from './fmu-files.js';
import { VERSIONS } from './models.js';
import { Rig } from './rig.js';
import { observing, type Row, rowsInEveryPlacement, rowsOf } from './scenarios.js';

const exchange = (version: 2 | 3, parameters: object): object =>
  agent('gain', version, { interface: 'me', parameters });

it.each(VERSIONS)('takes dependencies from the model structure of FMI %i', async (version) => {
  const { artifact } = await Rig.open(asFolder(sourceFmu('gain', version)), { interface: 'me' });
  const followed = artifact.outputs.map(({ name }, port) => [
    name,
    artifact.feedthrough?.dependencies(port).map((input) => artifact.inputs[input].name),
  ]);
  expect(Object.fromEntries(followed)).toEqual({
    ...{ u: ['u'], mode: ['mode'], gain: [], bias: [] },
    ...{ y: ['u'], held: ['u', 'mode'], events: ['u', 'mode'] },
  });
});

it('passes a value down a chain of every kind of FMU with no lag', async () => {
  const rows = await rowsInEveryPlacement({
    time: { stop: 3 },
    agents: {
      plain: agent('block', 2, { feedthrough: true, parameters: { gain: 5 } }),
      eventMode: agent('gain', 3, { feedthrough: true, parameters: { gain: 3 } }, { abilities: EVENT_MODE }),
      exchange: exchange(2, { gain: 2, bias: 1 }),
      source: agent('block', 3),
    },
    couplings: [
      { from: 'source.time', to: 'exchange.u' },
      { from: 'exchange.y', to: 'eventMode.u' },
      { from: 'eventMode.y', to: 'plain.u' },
    ],
    ...observing('plain.y'),
  });
  expect(rows).toEqual([0, 1, 2, 3].map((time) => ({ time, 'plain.y': 15 * (2 * time + 1) })));
});

describe('an algebraic loop', () => {
  // a.y = b.y / 2 + t and b.y = 1 - a.y.
  const loop = (): object => ({
    time: { stop: 3 },
    agents: {
      a: exchange(2, { gain: 0.5 }),
      b: exchange(3, { gain: -1, bias: 1 }),
      source: agent('block', 3),
    },
    couplings: [
      { from: 'a.y', to: 'b.u' },
      { from: 'b.y', to: 'a.u', reduce: 'sum' },
      { from: 'source.time', to: 'a.u', reduce: 'sum', operations: [{ scale: 2 }] },
    ],
    ...observing('a.y'),
  });

  it('is named before the run', async () => {
    expect(JSON.stringify(await problemsOf({ version: 1, ...loop() }))).toMatch(/algebraic loop.*a\.y.*b\.y/);
  });

  it('is solved at each grid point when asked', async () => {
    const rows = await rowsInEveryPlacement({ ...loop(), algebraicLoops: 'iterate' });
    expect(rows).toEqual(
      [0, 1, 2, 3].map((time) => ({ time, 'a.y': expect.closeTo((0.5 + time) / 1.5, 5) })),
    );
  });
});

describe('a two-mass oscillator that is split in two', () => {
  const masses = (part: number, step: number, keys: object = {}): object =>
    agent('masses', part === 1 ? 2 : 3, { interface: 'me', step, parameters: { part }, ...keys });
  const split = (step: number): Record<string, object> => ({
    agents: { whole: masses(0, 0.5, { tolerance: 1e-10 }), left: masses(1, step), right: masses(2, step) },
    couplings: [
      { from: 'left.x1', to: 'right.other' },
      { from: 'right.x2', to: 'left.other' },
    ],
  });
  const ports = ['whole.x2', 'right.x2'];
  const errorIn = (rows: Row[]): number =>
    Math.max(
      ...rows.filter(({ time }) => time % 0.5 === 0).map((row) => Math.abs(row[ports[0]] - row[ports[1]])),
    );
  const errorAt = async (step: number): Promise<number> => errorIn(await rowsOf(5, {}, ports, split(step)));

  it('converges to the whole one, in proportion to the step', async () => {
    const coarse = errorIn(
      await rowsInEveryPlacement({ time: { stop: 5 }, ...split(0.1), ...observing(...ports) }),
    );
    const [medium, fine] = [await errorAt(0.01), await errorAt(0.001)];
    expect(Math.log10(coarse / medium)).toBeCloseTo(1, 1);
    expect(Math.log10(medium / fine)).toBeCloseTo(1, 1);
    expect(fine).toBeLessThan(1e-3);
  });
});

it('takes the inputs of the end of a step with "scheme: gauss-seidel"', async () => {
  const plant = agent('eventful', 2, { interface: 'me', scheme: 'gauss-seidel' });
  const couplings = [{ from: 'source.time', to: 'plant.slope' }];
  const rows = await rowsOf(3, { plant, source: agent('block', 3) }, ['plant.x'], { couplings });
  expect(rows.at(-1)?.['plant.x']).toBeCloseTo(1 + 2 + 3, 9);
});

it('continues a slow input with "extrapolation: linear"', async () => {
  const plant = agent('gain', 3, { interface: 'me', step: 0.25, extrapolation: 'linear' });
  const couplings = [{ from: 'source.time', to: 'plant.u' }];
  const rows = await rowsOf(2, { plant, source: agent('block', 3) }, ['plant.y'], { couplings });
  expect(rows.map((row) => row['plant.y'])).toEqual([0, 0, 0, 0, 1, 1.25, 1.5, 1.75, 2]);
});
