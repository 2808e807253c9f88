import { describe, expect, it } from 'vitest';
import { CarriedUnits } from '../../src/scenario/carried-units.js';
import { MODELS, relay, script } from '../support/models.js';
import { problemsOf, simulate } from '../support/project.js';

const inUnit = (unit) => ({ type: 'real', unit });
const FLOW = { from: 'a', to: 'b', size: 100 };

/** Each sender's 2.5 crosses two flows in a row, to an input in kW. */
function scenarioOf(units, adapter = 'network') {
  const senders = units.map((unit, at) => [`meter${at}`, script([[1, 2.5]], inUnit(unit))]);
  return {
    time: { stop: 2 },
    agents: {
      ...Object.fromEntries(senders),
      wan: { adapter, links: [{ between: ['a', 'b'], rate: '1Mbps' }], flows: { near: FLOW, far: FLOW } },
      control: relay({ port: inUnit('kW') }),
    },
    couplings: [
      ...senders.map(([name]) => ({ from: `${name}.out`, to: 'wan.near.in' })),
      { from: 'wan.near.out', to: 'wan.far.in' },
      { from: 'wan.far.out', to: 'control.in' },
    ],
    observers: { results: { ports: ['control.out'], format: 'jsonl' } },
  };
}

async function received(scenario, options?) {
  return (await simulate(scenario, MODELS, options)).lines().map(({ value }) => value);
}

describe('a value that crosses a network', () => {
  it.each([
    ['network', 'processes'],
    ['ns3', 'inline'],
  ])("is converted from its sender's unit, on %s, %s", async (adapter, placement) => {
    expect(await received(scenarioOf(['MW'], adapter), { placement })).toEqual([2500]);
  });

  it('is left alone if no sender needs a conversion', async () => {
    expect(await received(scenarioOf([undefined, 'kW']))).toEqual([2.5, 2.5]);
  });

  it.each([
    [['V'], '"V" cannot be converted to "kW"'],
    [['MW', 'kW'], 'it carries values in "MW", but meter1.out sends "kW" the same way'],
    [['MW', undefined], 'meter1.out sends no unit'],
  ])('is refused in %j', async (units, fault) => {
    const [{ message }] = await problemsOf(scenarioOf(units), MODELS);
    expect(message).toContain(fault);
  });
});

it('keeps the conversion of a running coupling when a sender joins', () => {
  const [wan, reader] = [0, 2].map((agent) => ({ agent, port: 'out' }));
  const running = { from: wan, to: reader };
  const joining = { from: { agent: 1, port: 'out' }, to: { agent: 0, port: 'in' }, epoch: 1 };
  const agents = ['wan', 'late', 'control'].map((name) => ({ name }));
  const scenario = { agents, firstObserver: 3, observers: [], couplings: [running, joining] };
  const unitOf = (coupling, unit) => {
    const descriptions = new Map([[0, { passesOn: [['out', 'in']] }]]);
    const units = new CarriedUnits(scenario, descriptions, ({ agent }) => (agent === 1 ? inUnit(unit) : {}));
    return units.outputFor(coupling, {}, inUnit('kW')).unit;
  };
  expect(unitOf(running, 'kW')).toBeUndefined();
  expect(() => unitOf(running, 'MW')).toThrow('it carries values in "kW", but late.out sends "MW"');
  expect(unitOf({ ...running, epoch: 1 }, 'MW')).toBe('MW');
});
