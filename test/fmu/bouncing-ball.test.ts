import { checkAdapter } from 'consort/conformance';
import { describe, expect, it } from 'vitest';
import fmu from '../../adapters/fmu/index.js';
import { simulateExample } from '../support/project.js';
import { agent, asFolder, EARLY_RETURN, SAVES_STATE, sourceFmu } from './fmu-files.js';
import {
  changesOf,
  expectTimes,
  firingsOf,
  observing,
  rowsInEveryPlacement,
  rowsOf,
  script,
} from './scenarios.js';

const [G, E] = [9.81, 0.7];
const MICROSECOND = 1e-6;
const step = '100ms';

/** The closed form: the impacts before `stop` of a ball with this height and upward speed at `time`. */
function impacts(stop: number, time = 0, height = 1, speed = 0): number[] {
  const landing = Math.sqrt(speed ** 2 + 2 * G * height);
  const next = time + (speed + landing) / G;
  if (next > stop) return [];
  return [next, ...(E * landing < 0.1 ? [] : impacts(stop, next, 0, E * landing))];
}

const exchange = (version: 2 | 3, keys: object = {}): object =>
  agent('ball', version, { interface: 'me', step, ...keys });
const returningEarly = (abilities = SAVES_STATE): object =>
  agent('ball', 3, { step }, { abilities: `${EARLY_RETURN} ${abilities}` });
const watched = (keys: object = {}, changes: object = { abilities: SAVES_STATE }): object =>
  agent('ball', 2, { step, events: { up: 'v > 0' }, ...keys }, changes);

describe('with a 100 ms step, impacts are within 1 µs of the closed form', () => {
  it('in model exchange with each solver, and with early return', async () => {
    const agents = {
      rk4: exchange(2, { solver: 'rk4', solverStep: '30ms' }),
      rk45: exchange(3),
      cvode: exchange(2, { solver: 'cvode', tolerance: 1e-9 }),
      early: returningEarly(''),
    };
    const ports = Object.keys(agents).map((name) => `${name}.bounces`);
    const rows = await rowsInEveryPlacement({ time: { stop: 3 }, agents, ...observing(...ports) });
    expect(impacts(3)).toHaveLength(11);
    for (const port of ports) expectTimes(changesOf(rows, port), impacts(3), MICROSECOND);
  });

  it('as a threshold that is found by rollback', async () => {
    const rows = await rowsInEveryPlacement({
      time: { stop: 2.1 },
      agents: { ball: watched() },
      ...observing('ball.up'),
    });
    expectTimes(firingsOf(rows, 'ball.up'), impacts(2.1), MICROSECOND);
  });
});

it('emits no impact that an input forestalls, though it lay in the same step', async () => {
  // The ball would land at 0.4515 s. The kick comes at 0.42 s, and only slows it.
  const agents = { exchange: exchange(3), early: returningEarly() };
  const rows = await rowsInEveryPlacement({
    time: { stop: 1.5 },
    agents: { ...agents, foot: script('integer', [0.42, 1]) },
    couplings: ['exchange', 'early'].map((name) => ({ from: 'foot.out', to: `${name}.kicks` })),
    ...observing('exchange.bounces', 'early.bounces', 'exchange.v', 'early.v'),
  });
  const expected = impacts(1.5, 0.42, 1 - (G / 2) * 0.42 ** 2, 3 - G * 0.42);
  expectTimes(changesOf(rows, 'exchange.bounces'), expected, MICROSECOND);
  expectTimes(changesOf(rows, 'early.bounces'), expected, MICROSECOND);
  const speed = expect.closeTo(3 - G * 0.42, 9);
  expect(rows.find(({ time }) => time === 0.42)).toMatchObject({ 'exchange.v': speed, 'early.v': speed });
});

it('samples the inputs of an FMU that returns early and cannot save its state', async () => {
  const agents = { ball: returningEarly(''), foot: script('integer', [0.22, 1]) };
  const rows = await rowsOf(1, agents, ['ball.bounces'], {
    couplings: [{ from: 'foot.out', to: 'ball.kicks' }],
  });
  const expected = impacts(1, 0.3, 1 - (G / 2) * 0.3 ** 2, 3 - G * 0.3);
  expectTimes(changesOf(rows, 'ball.bounces'), expected, MICROSECOND);
});

it('ends a ball that never rests as Zeno behaviour', async () => {
  await expect(rowsOf(3, { ball: exchange(3, { parameters: { v_rest: 0 } }) }, ['ball.h'])).rejects.toThrow(
    /event indicator 1 has had \d+ events between 2\.5586\d+ s .*Zeno/,
  );
});

it.each([
  ['model exchange', { interface: 'me' }],
  ['event mode', { interface: 'cs' }],
])('keeps the contract of an adapter in %s', async (_, keys) => {
  const path = asFolder(sourceFmu('ball', 3, { abilities: `${EARLY_RETURN} ${SAVES_STATE}` }));
  for (const fedBy of ['signal', 'event'] as const) {
    const options = { path, step, events: { low: 'h < 0.2' }, ...keys };
    const summary = await checkAdapter(fmu, options, { stop: 2, fedBy, inputs: { kicks: [0, 0, 1, 1, 2] } });
    expect(summary.inputs).toBeGreaterThan(0);
    expect(summary.internalEvents).toBeGreaterThan(21);
  }
});

it('is kicked in the example a quarter of a second after it comes to rest', async () => {
  const rows = (await simulateExample('bouncing-ball')).rows();
  const kicks = firingsOf(rows, 'player.kicks');
  const flights = [impacts(6), ...kicks.map((kick) => impacts(6, kick, 0, 3))];
  const rests = flights.slice(0, 2).map((flight) => flight[flight.length - 1] + 0.25);
  expectTimes(kicks, rests, MICROSECOND);
  expectTimes(changesOf(rows, 'ball.bounces'), flights.flat(), MICROSECOND);
});
