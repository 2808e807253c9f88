import { packagePath } from 'consort/adapter';
import { describe, expect, it } from 'vitest';
import { Rig } from './rig.js';

const FEEDER = packagePath('examples', 'smart-grid', 'feeder');
const INVERTER = packagePath('examples', 'smart-grid', 'inverter');

describe('the feeder', () => {
  it("starts at Baran and Wu's published solution", async () => {
    const start = await (await Rig.open(FEEDER)).start(['loss_kw', 'v_min', 'v_min_bus', 'v[18]']);
    expect(start).toEqual({
      loss_kw: expect.closeTo(202.68, 2),
      v_min: expect.closeTo(0.9131, 4),
      v_min_bus: 18,
      'v[18]': start.v_min,
    });
  });

  it('matches the two-bus closed form when one bus injects and none draws', async () => {
    const rig = await Rig.open(FEEDER, { parameters: { load_factor: 0 } });
    await rig.start(['v[25]', 'loss_kw'], ['p_kw[25]', 'q_kvar[25]']);
    // The five lines from bus 1 to bus 25 in series, per unit on 1 MVA.
    const r = (0.0922 + 0.493 + 0.4512 + 0.898 + 0.896) / 12.66 ** 2;
    const x = (0.047 + 0.2511 + 0.3083 + 0.7091 + 0.7011) / 12.66 ** 2;
    const [p, q] = [0.8, -0.3];
    const half = 0.5 + r * p + x * q;
    const squared = half + Math.sqrt(half ** 2 - (r ** 2 + x ** 2) * (p ** 2 + q ** 2));
    expect(await rig.step({ 'p_kw[25]': 1000 * p, 'q_kvar[25]': 1000 * q })).toEqual({
      'v[25]': expect.closeTo(Math.sqrt(squared), 10),
      loss_kw: expect.closeTo((1000 * r * (p ** 2 + q ** 2)) / squared, 8),
    });
  });

  it('fails when the load is more than it can carry', async () => {
    const rig = await Rig.open(FEEDER);
    await rig.start(['v_min'], ['load_factor']);
    await expect(rig.step({ load_factor: 5 })).rejects.toThrow('No power flow found at load factor 5.');
  });
});

describe('the inverter', () => {
  async function simulate(steps: number, step: number, parameters: object): Promise<Record<string, unknown>> {
    const rig = await Rig.open(INVERTER, { step, parameters });
    let outputs = await rig.start(['p_kw', 'q_kvar', 'soc']);
    for (let done = 0; done < steps; done++) outputs = await rig.step();
    return outputs;
  }

  it('starts at zero injection', async () => {
    expect(await simulate(0, 1, { sun: 1, p_set_kw: 100 })).toEqual({ p_kw: 0, q_kvar: 0, soc: 0.8 });
  });

  it.each([1, 30])('follows its set points with a first-order lag, in %i steps', async (steps) => {
    const approach = 1 - Math.exp(-3 / 2);
    const drawnKj = 250 * (3 - 2 * approach) - 150 * 3;
    expect(await simulate(steps, 3 / steps, { sun: 0.5, p_set_kw: 100, q_set_kvar: -80 })).toEqual({
      p_kw: expect.closeTo(250 * approach, 9),
      q_kvar: expect.closeTo(-80 * approach, 9),
      soc: expect.closeTo(0.8 - drawnKj / 3600 / 2000, 12),
    });
  });

  it('gives active power the first claim on its rating', async () => {
    const outputs = await simulate(1, 100, { rating_kva: 500, p_set_kw: 400, q_set_kvar: 900 });
    expect(outputs).toMatchObject({ p_kw: expect.closeTo(400, 9), q_kvar: expect.closeTo(300, 9) });
  });

  it('falls back to the PV power when the battery is empty', async () => {
    const outputs = await simulate(200, 1, { capacity_kwh: 1, sun: 1, p_set_kw: 100 });
    expect(outputs).toMatchObject({ p_kw: expect.closeTo(300, 6), soc: expect.closeTo(0, 9) });
  });
});
