import { checkAdapter } from 'consort/conformance';
import { describe, expect, it } from 'vitest';
import { clock, MODELS, relay, script } from '../support/models.js';
import { BOTH_ENDS, PLACEMENTS, problemsOf, ROOT, simulate, simulateExample } from '../support/project.js';

const SIGNAL = { type: 'real', kind: 'signal' };
const timed = (results) => results.lines().map(({ time, value }) => [time, value]);
const watching = (...ports) => ({ results: { ports, format: 'jsonl' } });

describe.each(PLACEMENTS)('%s', (placement) => {
  it("a late agent gets a signal's value as it joins, and only the events of its own lifetime", async () => {
    const scenario = {
      time: { stop: 6 },
      agents: {
        level: script(
          [
            [0, 70],
            [1, 80],
            [5, 90],
          ],
          SIGNAL,
        ),
        clock: clock(),
        guest: relay({}, { join: 2.5, leave: 5 }),
      },
      couplings: ['level', 'clock'].map((name) => ({ from: `${name}.out`, to: 'guest.in' })),
      observers: watching('guest.out'),
    };
    expect(timed(await simulate(scenario, MODELS, { placement }))).toEqual([
      [2.5, 80],
      [3, 3],
      [4, 4],
    ]);
  });

  it('a sum gains a source that joins and loses one that leaves', async () => {
    const scenario = {
      time: { stop: 6 },
      agents: {
        loadA: script([[0, 1]], SIGNAL, { leave: 4 }),
        loadB: script([[2, 10]], SIGNAL, { join: 2, leave: 5 }),
        bus: relay(),
      },
      couplings: [{ from: 'load*.out', to: 'bus.in', reduce: 'sum' }],
      observers: watching('bus.out'),
    };
    expect(timed(await simulate(scenario, MODELS, { placement }))).toEqual([
      [0, 1],
      [2, 11],
      [4, 10],
      [5, 0],
    ]);
  });
});

it('an FMU starts its grid, and settles its initial values, when it joins', async () => {
  const scenario = {
    time: { stop: 3 },
    agents: {
      load: script([[0, 0]], SIGNAL),
      feeder: { adapter: 'fmu', path: `${ROOT}/examples/smart-grid/feeder`, step: 1, join: 0.75 },
    },
    couplings: [{ from: 'load.out', to: 'feeder.load_factor' }],
    observers: { results: { ports: ['feeder.v_min'] } },
  };
  expect((await simulate(scenario, MODELS)).text()).toBe('time,feeder.v_min\n0.75,1\n1.75,1\n2.75,1\n');
});

it('a signal passes from one source to its successor, but takes no two at once', async () => {
  const scenario = (join) => ({
    time: { stop: 3 },
    agents: {
      old: script([[0, 1]], SIGNAL, { leave: 2 }),
      next: script([[2, 2]], SIGNAL, { join }),
      sink: relay({ port: SIGNAL }),
    },
    couplings: ['old', 'next'].map((name) => ({ from: `${name}.out`, to: 'sink.in' })),
    observers: watching('sink.out'),
  });
  expect(timed(await simulate(scenario(2), MODELS))).toEqual([
    [0, 1],
    [2, 2],
  ]);
  expect((await problemsOf(scenario(1), MODELS))[0].message).toContain('already has the source old.out');
});

it('refuses a lifetime outside the run, and warns of a pattern that finds nothing', async () => {
  const agents = { late: relay({}, { join: 9 }), brief: relay({}, { join: 1, leave: 1 }) };
  expect(
    (await problemsOf({ time: { stop: 3 }, agents }, MODELS)).map(({ message }) => message).sort(),
  ).toEqual([
    '"join" (9 s) must lie between the run\'s start and stop.',
    '"leave" (1 s) must be later than 1 s, when it starts.',
  ]);
  const { logs } = await simulate(
    { time: { stop: 1 }, agents: { ball: relay() }, observers: watching('bal*s.out') },
    MODELS,
  );
  expect(logs).toContainEqual({ level: 'warn', message: 'no agent matches "bal*s.out" yet' });
});

it('the room steps at the least common multiple, and its idle sensor costs nothing', async () => {
  const [inline, processes] = await Promise.all(
    BOTH_ENDS.map((placement) => simulateExample('room', { placement })),
  );
  for (const file of ['results.csv', 'devices.jsonl']) expect(processes.text(file)).toBe(inline.text(file));
  const rows = inline.rows();
  expect(rows.map((row) => [row.time, row['clock.tick']])).toEqual([
    ...Array.from({ length: 60 }, (_, at) => [60 * at, 60]),
    ...Array.from({ length: 31 }, (_, at) => [3600 + 120 * at, 120]),
  ]);
  // Left alone, the humidity decays from 35% towards 30% with a time constant of 1,800 s.
  expect(rows[60]['room.humidity']).toBeCloseTo(30 + 5 * Math.exp(-2), 10);
  expect(Math.abs(rows.at(-1)['room.humidity'] - 45)).toBeLessThan(2.5);
  expect(Math.abs(rows.at(-1)['room.temperature'] - 21)).toBeLessThan(1);
  // It answers the one device that asks, and only in the second hour.
  expect(inline.manifest().agents.hygrometer.internalEvents).toBe(31);
  expect(inline.manifest().agents['device-heater'].inputs).toBe(2 * 91);
});

it('the display makes a view for each ball as it appears, and balls count in milliseconds', async () => {
  const [inline, processes] = await Promise.all(
    BOTH_ENDS.map((placement) => simulateExample('billiard', { placement })),
  );
  expect(processes.text('results.jsonl')).toBe(inline.text('results.jsonl'));
  const last = Object.fromEntries(
    inline.lines().map(({ time, value }) => [value.agent, { time, ...value.value }]),
  );
  expect(last).toMatchObject({
    'ball-white': { since: 0, time: 20 },
    'ball-red': { since: 5, time: 20 },
    // 6.9 s at 0.6 m/s from x = 1 m, with one rebound at 2.84 m.
    'ball-yellow': { since: 8, time: 14.9, at: [expect.closeTo(2 * 2.84 - (1 + 0.6 * 6.9), 9), 1] },
  });
  expect(last['ball-yellow'].metres).toBeCloseTo(0.6 * 6.9, 1);
});

it('the clock and a template keep the contract', async () => {
  expect(
    (await checkAdapter('clock', { step: 0.25 }, { inputs: { steps: [[0.5], [0.1, 0.2], []] } })).outputs,
  ).toBeGreaterThan(0);
  const letters = ['a', 'b', 'a'].map((agent, at) => ({ agent, value: [at, 0] }));
  const settings = { folder: `${ROOT}/examples/billiard`, inputs: { position: letters } };
  expect(
    (await checkAdapter('devs', { module: 'trail.ts', perSender: true }, settings)).outputs,
  ).toBeGreaterThan(0);
});
