import { describe, expect, it } from 'vitest';
import { script } from '../support/models.js';
import { problemsOf, simulate } from '../support/project.js';
import { block, FILES, published, scenarioOf } from './blocks.js';

const ramp = block({ slope: 1 });
const over = (times, value) => times.map((time) => [time, value(time)]);
const GRID = [0, 1, 2, 3];

describe('a chain', () => {
  const couplings = ['b.y > c.u', 'a.y > b.u', 'ramp.y > a.u', 'ramp.y > c.v'];
  const agents = (keys) => ({
    c: block({ gain: 5, ...keys }),
    b: block({ gain: 3, ...keys }),
    a: block({ gain: 2, offset: 1, ...keys }),
    ramp,
  });

  it.each([false, true])(
    'passes a value through with no lag, each output once (rigid: %s)',
    async (rigid) => {
      const values = await published(agents({ rigid }), couplings, ['b.y', 'c.y']);
      expect(values('b.y')).toEqual(over(GRID, (t) => 3 * (2 * t + 1)));
      expect(values('c.y')).toEqual(over(GRID, (t) => 15 * (2 * t + 1)));
    },
  );

  it('lags a step per model without declared feedthrough', async () => {
    const values = await published(agents({ direct: false }), couplings, ['b.y']);
    expect(values('b.y').slice(-2)).toEqual([
      [2, 3],
      [3, 9],
    ]);
  });
});

it('orders port by port, so two models that feed each other need not be a loop', async () => {
  const values = await published(
    { ramp, a: block(), b: block({ gain: 2 }) },
    ['ramp.y > a.u', 'a.y > b.u', 'b.y > a.v'],
    ['a.z'],
  );
  expect(values('a.z')).toEqual(over(GRID, (t) => 2 * t + 100));
});

it('keeps a state on the inputs of the beginning of its step', async () => {
  const values = await published({ ramp, a: block() }, ['ramp.y > a.u'], ['a.y', 'a.x']);
  expect(values('a.x')).toEqual([
    [0, 0],
    [1, 0],
    [2, 1],
    [3, 3],
  ]);
});

it('waits for a delayed value that arrives on the grid', async () => {
  const values = await published({ ramp, a: block() }, ['ramp.y > a.u > 1'], ['a.y']);
  expect(values('a.y')).toEqual([
    [0, 0],
    [1, 0],
    [2, 1],
    [3, 2],
  ]);
});

it('answers an exact input at its own time, with what has changed', async () => {
  const values = await published(
    {
      knob: script([
        [1.5, 4],
        [2, 6],
      ]),
      a: block({ gain: 2 }),
    },
    ['knob.out > a.u'],
    ['a.y', 'a.x'],
  );
  expect(values('a.y')).toEqual([
    [0, 0],
    [1, 0],
    [1.5, 8],
    [2, 12],
    [3, 12],
  ]);
  expect(values('a.x')).toEqual([
    [0, 0],
    [1, 0],
    [2, 2],
    [3, 8],
  ]);
});

describe('Gauss-Seidel', () => {
  const keys = { scheme: 'gauss-seidel', direct: false, rigid: true };

  it('steps in a loop in the order of the scenario, each with the newest values', async () => {
    const agents = {
      one: script([[0, 1]], { type: 'real', kind: 'signal' }),
      a: block(keys),
      b: block(keys),
    };
    const scenario = [agents, ['one.out > a.u', 'a.x > b.u', 'b.x > a.v'], ['b.x', 'a.z']];
    const values = await published(...scenario);
    // b integrates a's value at the end of each step. a comes first, so it sees b's of the beginning.
    expect(values('b.x')).toEqual([
      [0, 0],
      [1, 1],
      [2, 3],
      [3, 6],
    ]);
    expect(values('a.z').slice(-3)).toEqual([
      [1, 100],
      [2, 101],
      [3, 103],
    ]);
  });
});

describe('an algebraic loop', () => {
  // a = gain × b + t + 1 and b = a, so both are (t + 1) / (1 - gain).
  const loop = (gain, algebraicLoops, keys = {}) => [
    { a: block({ gain, slope: 1, offset: 1 }), b: block(keys), after: block({ gain: 10 }) },
    ['a.y > b.u', 'b.y > a.u', 'b.y > after.u'],
    ['after.y'],
    { algebraicLoops },
  ];

  it('is named before the run', async () => {
    const problems = await problemsOf(scenarioOf(...loop(0.5)), FILES);
    expect(problems).toMatchObject([
      {
        path: ['couplings', 0],
        message: expect.stringMatching(/algebraic loop of a.y, b.y. Add "algebraicLoops: iterate"/),
      },
    ]);
  });

  it.each([
    [0.5, 'iterate'],
    [-3, { relaxation: 0.1 }],
  ])(
    'with a gain of %d is solved on request, and what follows it is published once',
    async (gain, settings) => {
      const values = (await published(...loop(gain, settings)))('after.y');
      expect(values).toEqual(over(GRID, (t) => expect.closeTo((10 * (t + 1)) / (1 - gain), 7)));
    },
  );

  it.each([1, -3])('that does not converge, with a gain of %d, fails by name', async (gain) => {
    await expect(simulate(scenarioOf(...loop(gain, 'iterate')), FILES)).rejects.toThrow(
      /failed at 0 s: the algebraic loop of a.y, b.y does not converge/,
    );
  });

  it('cannot be iterated through a model that must step between a set and a read', async () => {
    const [{ message }] = await problemsOf(scenarioOf(...loop(0.5, 'iterate', { rigid: true })), FILES);
    expect(message).toContain('"b" cannot be read again within a step');
  });

  it('says how many microsteps its iterations need', async () => {
    const [{ message }] = await problemsOf(scenarioOf(...loop(0.5, { maxIterations: 6000 })), FILES);
    expect(message).toMatch(/takes 120\d\d microsteps. Raise "maxMicrosteps"/);
  });
});
