import { describe, expect, it } from 'vitest';
import type { Variable } from '../../adapters/fmu/description/variable.js';
import { parseCondition } from '../../adapters/fmu/events/condition.js';
import { agent, asFolder, SAVES_STATE, sourceFmu } from './fmu-files.js';
import { refusals } from './rig.js';
import { expectTimes, firingsOf, rowsOf, script } from './scenarios.js';

describe('a threshold', () => {
  // block.c's x is exp(-t).
  const events = { half: 'x < 0.5' };

  it('is found as closely as the FMU allows', async () => {
    const saving = { abilities: SAVES_STATE };
    const agents = {
      rollback: agent('block', 2, { events, eventTolerance: '1ns' }, saving),
      interval: agent('block', 3, { events, eventInterval: '40ms' }),
      plain: agent('block', 2, { events, rollback: false }, saving),
      fixed: agent('block', 3, { events, step: 0.25, eventInterval: '1ms' }, { ...saving, fixedSteps: true }),
    };
    const ports = Object.keys(agents).map((name) => `${name}.half`);
    const rows = await rowsOf(3, agents, ports);
    expect(ports.map((port) => firingsOf(rows, port))).toEqual([
      [expect.closeTo(Math.LN2, 8)],
      [0.72],
      [1],
      [0.75],
    ]);
  });

  it('is not emitted where an earlier input of the same step prevents it', async () => {
    const agents = {
      plant: agent('block', 2, { events }, { abilities: SAVES_STATE }),
      knob: script('real', [0.6, 0], [2.5, 1]),
    };
    const rows = await rowsOf(4, agents, ['plant.half'], {
      couplings: [{ from: 'knob.out', to: 'plant.gain' }],
    });
    expectTimes(firingsOf(rows, 'plant.half'), [2.5 + Math.LN2 - 0.6], 1e-6);
  });

  it('fires in model exchange each time that it becomes true, at the start too', async () => {
    const keys = { interface: 'me', tolerance: 1e-11, events: { positive: 'x > 0' } };
    const rows = await rowsOf(12, { plant: agent('stiff', 3, keys) }, ['plant.positive']);
    expectTimes(firingsOf(rows, 'plant.positive'), [0, 1.5 * Math.PI, 3.5 * Math.PI], 1e-8);
  });

  it('fires at the very time of an input that makes it true', async () => {
    const agents = {
      plant: agent('gain', 3, { interface: 'me', events: { high: 'y > 2' } }),
      knob: script('real', [0.3, 3], [0.4, 4], [0.5, 1], [1, 5]),
    };
    const rows = await rowsOf(2, agents, ['plant.high'], {
      couplings: [{ from: 'knob.out', to: 'plant.u' }],
    });
    expect(firingsOf(rows, 'plant.high')).toEqual([0.3, 1]);
  });

  it('is bad input unless it is a condition on known variables', async () => {
    const faulty = {
      a: 'aera > 1',
      b: 'x + 1',
      c: 'x >',
      d: 'process.exit(1)',
      e: 'x = 1',
      f: 'x and y',
      y: 'x > 1',
    };
    expect(await refusals(asFolder(sourceFmu('block', 2)), { events: faulty })).toEqual([
      'events.a: the FMU has no variable "aera". Did you mean "area"?',
      expect.stringMatching(/^events.b: this is a number, not a condition/),
      expect.stringMatching(/^events.c: the condition ends where a variable or a number should come/),
      expect.stringMatching(/^events.d: the FMU has no variable "process.exit"/),
      expect.stringMatching(/^events.e: the condition has "=" where an operator should come/),
      'events.f: "and" is given a number where it needs a condition.',
      expect.stringMatching(/^events.y: the FMU has a variable "y"/),
    ]);
  });
});

it.each([
  ['1 + 2 * a == 5 and 8 / a / 2 == 2 and 5 - a - 1 == 2', true],
  ['(1 + 2) * a != 6', false],
  ['on or a > 5 and a > 6', true],
  ['not a > 5 && !on', false],
  ['abs(der(body.x[1,2]) - 1) >= 4e0 and -a < -.5', true],
  ['`odd name` <= 7 || on == false', true],
])('reads the condition %s as %s', (text, expected) => {
  const values: Record<string, number> = { a: 2, on: 1, 'der(body.x[1,2])': -3, 'odd name': 7 };
  const known = Object.keys(values).map(
    (name) => ({ name, type: name === 'on' ? 'Boolean' : 'Float64' }) as Variable,
  );
  const condition = parseCondition(text, new Map(known.map((variable) => [variable.name, variable])));
  expect(condition.holds(condition.variables.map(({ name }) => values[name]))).toBe(expected);
});
