import { join } from 'node:path';
import { checkAdapter } from 'consort/conformance';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { copyValue } from '../../src/values/value.js';
import { clock, MODELS, script } from '../support/models.js';
import { BOTH_ENDS, openAdapter, ROOT, simulate, simulateExample } from '../support/project.js';

const program = (name) => join(ROOT, 'test/process/programs', name);

describe.each([
  ['Python', { command: ['python3', program('echo.py')] }],
  ['C++', { source: program('echo.cpp') }],
])('a simulator in %s', (_, keys) => {
  const echoing = (source, more = {}, stop = 3) => ({
    time: { stop },
    agents: { source, echo: { adapter: 'process', ...keys, ...more } },
    couplings: [{ from: 'source.out', to: 'echo.in' }],
    observers: { results: { ports: ['echo.out'] } },
  });

  it.each(['descriptor', 'stdio'])('can print what it likes, on the channel "%s"', async (channel) => {
    const { text, logs } = await simulate(echoing(clock(), { channel }), MODELS);
    expect(text()).toBe('time,echo.out\n0,0\n1,1\n2,2\n3,3\n');
    const printed = logs.filter(({ agent }) => agent === 'echo').map(({ message }) => message);
    expect(printed).toContain('{"protocol": "not this"}');
    expect(printed.join().match(/echoing/g)).toHaveLength(4);
  });

  it('gets and gives every kind of value unchanged', async () => {
    const leaf = fc.oneof(
      fc.double(),
      fc.maxSafeInteger(),
      fc.bigInt(2n ** 53n, 2n ** 63n - 1n),
      fc.string({ unit: 'binary' }),
      fc.string({ unit: 'binary-ascii' }),
      fc.uint8Array(),
      fc.constantFrom(null, true, false, 2 ** 53, 2 ** 60, 1e20),
    );
    const key = fc.constantFrom('a', 'b', '', '$bytes', '$object', '$number', '$', 'é"\n');
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(key, tie('value'), { maxKeys: 2 }),
      ),
    }));
    const values = [...fc.sample(value, { seed: 1, numRuns: 1000 }), 'x'.repeat(3e6)].map((item) =>
      copyValue(item),
    );
    const model = await openAdapter('process', keys);
    await model.setUp({ inputs: [{ port: 0, fedBy: 'event' }], outputs: [0], resultsFolder: '' });
    for (const item of values) model.setInputEvent(5, 0, item);
    expect(await model.getNextEventTime()).toBe(5);
    await model.executeModel(5);
    expect(values.map(() => copyValue(model.getOutputEvent().value))).toEqual(values);
  });

  it.each(BOTH_ENDS)('costs round trips by its outputs and not by its events, %s', async (placement) => {
    const results = await simulate(echoing(clock(), { parameters: { period: 1e5 } }), MODELS, { placement });
    expect(results.rows()).toHaveLength(4);
    // It has 30,000 events of its own.
    expect(results.manifest().agents.echo.internalEvents).toBeLessThan(100);
  });

  it('fails the run by name when it throws', async () => {
    await expect(simulate(echoing(script([[2, 'divide']])), MODELS)).rejects.toThrow(
      /^agent "echo" failed at 2 s: .* failed in "executeModel": .*division by zero/,
    );
  });

  it('keeps the contract', async () => {
    const { outputs } = await checkAdapter('process', { ...keys, parameters: { period: 1e8 } });
    expect(outputs).toBeGreaterThan(0);
  });
});

describe('the C++ header', () => {
  const open = (parameters) => openAdapter('process', { source: program('echo.cpp'), parameters });

  it.each([2.5, 1e19, Number.NaN])('does not take %s for an integer', async (period) => {
    await expect(open({ period })).rejects.toThrow('is not of the type that the model asks for');
  });

  it('does not send an unsigned integer as a negative one', async () => {
    const model = await open({});
    await model.setUp({ inputs: [{ port: 0, fedBy: 'event' }], outputs: [0], resultsFolder: '' });
    model.setInputEvent(5, 0, 'huge');
    await expect(model.executeModel(await model.getNextEventTime())).rejects.toThrow(
      '9223372036854775808 does not fit a signed 64-bit integer',
    );
  });

  it('counts an endless span as never', async () => {
    expect((await open({ wait: Infinity })).lookahead).toBe(Infinity);
  });
});

it('the Python example fills and drains by the closed form, alike on every placement', async () => {
  const [inline, processes] = await Promise.all(
    BOTH_ENDS.map((placement) => simulateExample('python-tank', { placement })),
  );
  expect(processes.text()).toBe(inline.text());
  const level = (time) =>
    (1 - Math.exp(-Math.min(time, 150) / 100)) * Math.exp(-Math.max(time - 150, 0) / 100);
  expect(inline.rows()).toHaveLength(16);
  for (const row of inline.rows()) expect(row['tank.level']).toBeCloseTo(level(row.time), 12);
});

it("the C++ example has an M/D/1 queue's mean stay, alike on every placement", async () => {
  const inline = await simulateExample('cpp-queue');
  expect((await simulateExample('cpp-queue', { placement: 'processes' })).text()).toBe(inline.text());
  const rows = inline.rows();
  expect(rows.map((row) => row['server.done'])).toEqual([...rows.keys()]);
  // The standard error of this mean, over 3,600 correlated stays, is about 0.03 s.
  expect(Math.abs(rows.reduce((sum, row) => sum + row['server.stay'], 0) / rows.length - 1.5)).toBeLessThan(
    0.1,
  );
});
