import { packagePath } from 'consort/adapter';
import { expect, it } from 'vitest';
import { simulateExample } from '../support/project.js';
import { Rig } from './rig.js';

type Row = Record<string, number>;

const CYLINDERS = ['cylinder1', 'cylinder2', 'cylinder3', 'cylinder4'];

/** Runs the example with one Runge-Kutta step per cylinder step, which is cheap and changes little. */
async function engine(changes: Record<string, unknown>): Promise<Row[]> {
  const cheap = Object.fromEntries(CYLINDERS.map((name) => [`agents.${name}.parameters.substeps`, 1]));
  return (
    await simulateExample('engine', { placement: 'inline', set: { ...cheap, ...changes } })
  ).rows() as Row[];
}

const column = (rows: Row[], port: string): number[] => rows.map((row) => row[port]);
const range = (values: number[]): number => Math.max(...values) - Math.min(...values);

it("stays within 1% of each signal's range of the single-rate run, through a tip-in", async () => {
  const brief = { 'time.stop': '150ms', 'agents.airpath.parameters': { tip_in: 0.02 } };
  const multiRate = await engine(brief);
  const singleRate = await engine({ ...brief, 'agents.airpath.step': '20us' });
  expect(multiRate).toHaveLength(151);
  expect(multiRate[150]['airpath.torque']).toBeGreaterThan(150);

  for (const name of ['torque', 'speed', 'intake_pressure', 'exhaust_pressure']) {
    const reference = column(singleRate, `airpath.${name}`);
    const errors = column(multiRate, `airpath.${name}`).map((value, row) => Math.abs(value - reference[row]));
    expect(Math.max(...errors), name).toBeGreaterThan(0);
    expect(Math.max(...errors) / range(reference), name).toBeLessThan(0.01);
  }
});

it('takes from a sealed intake manifold exactly the mass drawn, however unevenly', async () => {
  const parameters = { throttle_before: 0, intake_pressure: 90_000 };
  const rig = await Rig.open(packagePath('examples', 'engine', 'airpath'), { parameters });
  await rig.start(['intake_pressure'], ['intake_mass']);
  for (const total of [0, 3e-5, 2e-5, 9e-5, 1e-4]) await rig.step({ intake_mass: total });
  const drop = (1e-4 * 287 * 310) / 3e-3;
  expect((await rig.step()).intake_pressure).toBeCloseTo(90_000 - drop, 6);
});

it('compresses a motored cylinder without heat loss by the adiabatic law', async () => {
  // Sealed at bottom dead centre, it reaches the top after 500 steps.
  const motored = { charge_heat: 0, wall_loss: 0, speed: 100 * Math.PI };
  const parameters = { ...motored, phase: 540, intake_closes: 540, substeps: 1 };
  const rig = await Rig.open(packagePath('examples', 'engine', 'cylinder'), { parameters });
  const start = Number((await rig.start(['pressure'])).pressure);
  let peak = start;
  for (let step = 0; step < 600; step++) peak = Math.max(peak, Number((await rig.step()).pressure));
  expect(peak / start).toBeCloseTo(10 ** 1.33, 6);
});
