import { checkAdapter } from 'consort/conformance';
import { describe, expect, it } from 'vitest';
import fmu from '../../adapters/fmu/index.js';
import { simulate } from '../support/project.js';
import { agent, asFolder, EARLY_RETURN, EVENT_MODE, SAVES_STATE, sourceFmu } from './fmu-files.js';
import { changesOf, firingsOf, observing, rowsOf, script } from './scenarios.js';

describe.each([
  ['FMI 2 model exchange, with cvode', 2, { interface: 'me', solver: 'cvode' }],
  ['FMI 3 model exchange', 3, { interface: 'me' }],
  ['FMI 3 co-simulation', 3, {}],
] as const)('in %s', (_, version, keys) => {
  const plant = (parameters: object, step = 1): object =>
    agent(
      'eventful',
      version,
      { ...keys, step, parameters },
      { abilities: `${EARLY_RETURN} ${SAVES_STATE}` },
    );

  it('time events leave at their time, iterated to the end, and round-off moves none off the grid', async () => {
    const agents = { between: plant({ period: 0.7 }), on: plant({ period: 0.1 }, 0.1) };
    const rows = await rowsOf(30, agents, ['between.beats', 'between.echo', 'on.beats']);
    const multiples = (count: number, tenths: number): number[] =>
      Array.from({ length: count }, (_, at) => ((at + 1) * tenths) / 10);
    expect(changesOf(rows, 'between.beats')).toEqual(multiples(42, 7));
    expect(changesOf(rows, 'between.echo')).toEqual(multiples(42, 7));
    // The FMU's sum puts the last beat just past the stop time, where it need not be reached.
    expect(changesOf(rows, 'on.beats').slice(0, 299)).toEqual(multiples(299, 1));
  });

  it('the last step ends at the stop time, though its grid point lies a part of a tick later', async () => {
    const rows = await rowsOf(0.333333333, { plant: plant({}, 1 / 3) }, ['plant.x']);
    expect(rows.at(-1)).toEqual({ time: 0.333333333, 'plant.x': expect.closeTo(0.333333333, 12) });
  });

  it('an indicator that comes to rest at zero is an event from above, and none from below', async () => {
    const rows = await rowsOf(1, { plant: plant({}) }, ['plant.events', 'plant.fell']);
    expect(changesOf(rows, 'plant.events')).toEqual([expect.closeTo(0.45, 8)]);
    expect(rows.at(-1)).toMatchObject({ 'plant.fell': 1 });
  });

  it('an input at the time of a time event is applied there too', async () => {
    const agents = { plant: plant({ period: 0.3 }), knob: script('real', [0.6, 3]) };
    const couplings = [{ from: 'knob.out', to: 'plant.slope' }];
    const rows = await rowsOf(1, agents, ['plant.x', 'plant.beats'], { couplings });
    expect(changesOf(rows, 'plant.beats')).toEqual([0.3, 0.6, 0.9]);
    expect(rows.at(-1)?.['plant.x']).toBeCloseTo(0.6 + 0.4 * 3, 10);
  });

  it("a request to end is logged with the FMU's messages, and its outputs leave at that time", async () => {
    const agents = { plant: plant({ period: 0.7, last: 2 }) };
    const results = await simulate({ version: 1, time: { stop: 5 }, agents, ...observing('plant.beats') });
    expect(results.rows().at(-1)).toEqual({ time: 1.4, 'plant.beats': 2 });
    expect(JSON.stringify(results.logs)).toMatch(/the FMU asked to end at 1.4 s.*done after 2 beats/);
  });

  it('an event that warns still brings the outputs up to date', async () => {
    const agents = {
      plant: agent('gain', version, { ...keys, step: 1 }, { abilities: EVENT_MODE }),
      knob: script('integer', [0.5, -2]),
    };
    const couplings = [{ from: 'knob.out', to: 'plant.mode' }];
    expect(changesOf(await rowsOf(1, agents, ['plant.y'], { couplings }), 'plant.y')).toEqual([0.5]);
  });

  it('time events that come too thick fail the run', async () => {
    await expect(rowsOf(1, { plant: plant({ period: 1e-10 }) }, ['plant.x'])).rejects.toThrow(
      /the FMU has had 200 events .*Zeno/,
    );
  });

  it('an event that never settles fails the run', async () => {
    await expect(rowsOf(1, { plant: plant({ period: 0.25, stuck: 1 }) }, ['plant.x'])).rejects.toThrow(
      'event at 0.25 s has not settled after 1000 rounds',
    );
  });
});

it('handles a step event where a solver step ends', async () => {
  const keys = { interface: 'me', solver: 'rk4', solverStep: 0.125, parameters: { wrap: 0.3 } };
  const rows = await rowsOf(1, { plant: agent('eventful', 2, keys) }, ['plant.x']);
  expect(rows[1]).toEqual({ time: 0.375, 'plant.x': expect.closeTo(0.075, 12) });
});

it('sets a discrete input in event mode, and only when it changes', async () => {
  const agents = {
    plant: agent('gain', 2, { interface: 'me' }),
    knob: script('integer', [0.25, 4], [0.5, 4], [0.75, 5]),
  };
  const couplings = [{ from: 'knob.out', to: 'plant.mode' }];
  const rows = await rowsOf(1, agents, ['plant.held', 'plant.events'], { couplings });
  expect(changesOf(rows, 'plant.held')).toEqual([0.25, 0.75]);
  expect(changesOf(rows, 'plant.events')).toEqual([0.25, 0.75]);
});

describe.each(['me', 'cs'])('the clocks of an FMU with "interface: %s"', (kind) => {
  const plant = (): object => agent('clocked', 3, { interface: kind }, { abilities: EVENT_MODE });

  it('tick by themselves when periodic or changing, and their variables leave only then', async () => {
    const rows = await rowsOf(2, { plant: plant() }, ['plant.count', 'plant.periodic', 'plant.changing']);
    const ticks = [0.05, 0.35, 0.65, 0.95, 1.25, 1.55, 1.85];
    expect(firingsOf(rows, 'plant.periodic')).toEqual(ticks);
    expect(firingsOf(rows, 'plant.count')).toEqual(ticks);
    expect(rows.map((row) => row['plant.count']).filter(Boolean)).toEqual([1, 2, 3, 4, 5, 6, 7]);
    expect(firingsOf(rows, 'plant.changing')).toEqual([0.125, 0.375, 0.875, 1.875]);
  });

  it('follow a period that the FMU tunes', async () => {
    const edit = (xml: string): string => xml.replace('Variability="changing"', 'Variability="tunable"');
    const tuned = agent('clocked', 3, { interface: kind }, { abilities: EVENT_MODE, edit });
    const rows = await rowsOf(2, { tuned }, ['tuned.changing']);
    expect(firingsOf(rows, 'tuned.changing')).toEqual([0, 0.25, 0.75, 1.75]);
  });

  it('keep the contract of an adapter', async () => {
    const path = asFolder(sourceFmu('clocked', 3, { abilities: EVENT_MODE }));
    expect((await checkAdapter(fmu, { path, interface: kind }, { stop: 5 })).outputs).toBeGreaterThan(30);
  });

  it('tick once per event when triggered, start a countdown, and fire an output clock', async () => {
    const agents = {
      plant: plant(),
      button: script('any', [0, 'a'], [0.4, 'b', 'c'], [1, 'd']),
      knob: script('real', [0.1, 10], [1, 5]),
    };
    const couplings = [
      { from: 'button.out', to: 'plant.trigger' },
      { from: 'knob.out', to: 'plant.addend' },
    ];
    const rows = await rowsOf(2, agents, ['plant.sum', 'plant.alarm'], { couplings });
    expect(firingsOf(rows, 'plant.sum')).toEqual([0, 0.4, 0.4, 1]);
    expect(rows.map((row) => row['plant.sum']).filter(Boolean)).toEqual([10, 20, 25]);
    expect(firingsOf(rows, 'plant.alarm')).toEqual([0.25, 0.65, 1.25]);
  });
});
