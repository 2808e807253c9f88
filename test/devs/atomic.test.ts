import { describe, expect, it } from 'vitest';
import { simulate } from '../support/project.js';

/** Emits each [time, value] of its script, several at one time in one event. */
const SOURCE = `export default ({ script }, { now }) => ({
  outputs: { out: 'any' },
  timeAdvance: () => (script.length > 0 ? script[0][0] - now() : Infinity),
  output(emit) { for (const [time, value] of script) if (time === now()) emit('out', value); },
  internal() { script = script.filter(([time]) => time > now()); },
})`;

/** The [time, value] pairs on the model's `out`. A script feeds its `in`, half a second after each time. */
async function outputsOf(module: string, { script = [] as unknown[], file = 'model.js', keys = {} } = {}) {
  const { lines } = await simulate(
    {
      version: 1,
      time: { stop: 10 },
      agents: {
        source: { adapter: 'devs', module: 'source.js', parameters: { script } },
        model: { adapter: 'devs', module: file, ...keys },
      },
      couplings: script.length > 0 ? [{ from: 'source.out', to: 'model.in', delay: 0.5 }] : [],
      observers: { results: { ports: ['model.out'], format: 'jsonl' } },
    },
    { 'source.js': SOURCE, [file]: module },
  );
  return lines().map(({ time, value }) => [time, value]);
}

/** Has an internal event at 2 s, and at 9 s emits the calls it has had. */
const recorder = (extra = '') => `export default (_, { now }) => {
  const calls = [];
  return {
    inputs: { in: 'any', unused: 'any' },
    outputs: { out: 'any' },
    timeAdvance: () => ([2, 9].find((time) => time > now()) ?? Infinity) - now(),
    output(emit) { if (now() === 9) emit('out', calls); else calls.push(['output']); },
    internal() { calls.push(['internal']); },
    external(elapsed, inputs) { calls.push(['external', elapsed, inputs]); },
    ${extra}
  };
}`;

describe('an atomic model', () => {
  it('gets the inputs of a tag as one bag that it may keep, with the time since its last transition', async () => {
    const script = [
      [0, 'a'],
      [0, 'b'],
      [3, 'c'],
    ];
    const [[, calls]] = await outputsOf(recorder(), { script });
    expect(calls).toEqual([
      ['external', 0.5, { in: ['a', 'b'] }],
      ['output'],
      ['internal'],
      ['external', 1.5, { in: ['c'] }],
    ]);
  });

  it('runs output, internal and then external when an input comes with its internal event', async () => {
    const [[, calls]] = await outputsOf(recorder(), { script: [[1.5, 'a']] });
    expect(calls).toEqual([['output'], ['internal'], ['external', 0, { in: ['a'] }]]);
  });

  it('runs confluent in their place when it has one', async () => {
    const model = recorder(`confluent(inputs) { calls.push(['confluent', inputs]); }`);
    const [[, calls]] = await outputsOf(model, { script: [[1.5, 'a']] });
    expect(calls).toEqual([['output'], ['confluent', { in: ['a'] }]]);
  });

  it('keeps its schedule when it has no external transition', async () => {
    const model = `export default () => ({
      inputs: { in: 'any' }, outputs: { out: 'any' }, timeAdvance: () => 4, output: (emit) => emit('out'),
    })`;
    expect(await outputsOf(model, { script: [[1, 'ignored']] })).toEqual([
      [4, null],
      [8, null],
    ]);
  });

  it.each([
    ['has no timeAdvance', ''],
    ['waits longer than ticks can count', 'timeAdvance: () => 1e200'],
  ])('is passive when it %s', async (_, member) => {
    const model = `export default () => ({ outputs: { out: 'any' }, output: (emit) => emit('out', 1), ${member} })`;
    expect(await outputsOf(model)).toEqual([]);
  });

  it('sends an object as it was when emitted', async () => {
    const model = `export default () => ({
      outputs: { out: 'any' },
      state: { seen: [] },
      timeAdvance: () => 10,
      output(emit) { emit('out', this.state); this.state.seen.push(1); emit('out', this.state); },
      internal() { this.state.seen.push(2); },
    })`;
    expect(await outputsOf(model)).toEqual([
      [10, { seen: [] }],
      [10, { seen: [1] }],
    ]);
  });

  it('takes a rounding error below zero for no time', async () => {
    const model = `export default () => ({
      outputs: { out: 'any' },
      left: 0.3 - 0.1 - 0.2,
      timeAdvance() { return this.left; },
      output(emit) { emit('out', this.left < 0); },
      internal() { this.left = Infinity; },
    })`;
    expect(await outputsOf(model)).toEqual([[0, true]]);
  });

  it.each([
    ['an async factory', 'async (parameters: Keys) => new Ticker(await parameters)'],
    ['a class', 'Ticker'],
  ])('can be a TypeScript class instance, exported as %s', async (_, exported) => {
    const model = `
      interface Keys { interval: number }
      class Ticker {
        outputs = { out: { type: 'integer', kind: 'signal' } };
        interval: number;
        #count = 0;
        constructor({ interval }: Keys) { this.interval = interval; }
        timeAdvance(): number { return this.interval; }
        output(emit: (port: string, value: number) => void): void { emit('out', ++this.#count); }
      }
      export default ${exported};`;
    expect(await outputsOf(model, { file: 'model.ts', keys: { parameters: { interval: 5 } } })).toEqual([
      [5, 1],
      [10, 2],
    ]);
  });

  it('has a name, index, random stream and parameters of its own within a group', async () => {
    const model = `export default ({ list }, { name, index, random }) => {
      list.push(index);
      return {
        outputs: { out: 'any' },
        timeAdvance: () => 1,
        output: (emit) => emit('out', { name, list, draw: random() }),
      };
    }`;
    const valuesWith = async (seed: number) => {
      const scenario = {
        version: 1,
        time: { stop: 1 },
        seed,
        agents: { m: { adapter: 'devs', module: 'm.js', count: 2, parameters: { list: [] } } },
        observers: { results: { ports: ['m[0].out', 'm[1].out'], format: 'jsonl' } },
      };
      return (await simulate(scenario, { 'm.js': model })).lines().map(({ value }) => value);
    };
    const [first, again, other] = await Promise.all([1, 1, 2].map(valuesWith));
    expect(first).toMatchObject([
      { name: 'm[0]', list: [0] },
      { name: 'm[1]', list: [1] },
    ]);
    expect(again).toEqual(first);
    expect(new Set([...first, ...other].map(({ draw }) => draw)).size).toBe(4);
  });

  it('is held to its lookahead, in seconds', async () => {
    const echo = (lookahead: number) => `export default () => {
      let wait = Infinity;
      return {
        inputs: { in: 'any' }, outputs: { out: 'any' }, lookahead: ${lookahead},
        timeAdvance: () => wait,
        output: (emit) => emit('out', 'echo'),
        internal() { wait = Infinity; },
        external() { wait = 0.25; },
      };
    }`;
    const script = [[1, 'call']];
    expect(await outputsOf(echo(0.25), { script })).toEqual([[1.75, 'echo']]);
    await expect(outputsOf(echo(0.26), { script })).rejects.toThrow(/"model".*lookahead of 0.26 s/);
  });
});
