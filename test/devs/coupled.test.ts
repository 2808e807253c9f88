import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { simulate } from '../support/project.js';

const PARTS = `
  const once = (time, ...values) => ({
    outputs: { out: 'any' },
    timeAdvance: () => time,
    output(emit) { for (const value of values) emit('out', value); },
    internal() { time = Infinity; },
  });
  const answer = (respond) => {
    let reply;
    return {
      inputs: { in: 'any' },
      outputs: { out: 'any' },
      timeAdvance: () => (reply === undefined ? Infinity : 0),
      output: (emit) => emit('out', reply),
      internal() { reply = undefined; },
      external(elapsed, inputs) { reply = respond(inputs.in, elapsed); },
    };
  };
  const coupled = (components, ...couplings) => ({
    inputs: { in: 'any' },
    outputs: { out: 'any' },
    components,
    couplings: couplings.map((text) => text.split(' > ')).map(([from, to]) => ({ from, to })),
  });`;

/** The lines of the model's `out`. Its `in` gets "outside" at 7 s. */
async function linesOf(model: string) {
  const { lines } = await simulate(
    {
      version: 1,
      time: { stop: 10 },
      agents: {
        source: { adapter: 'devs', module: 'source.js' },
        model: { adapter: 'devs', module: 'model.js' },
      },
      couplings: [{ from: 'source.out', to: 'model.in', delay: 1 }],
      observers: { results: { ports: ['model.out'], format: 'jsonl' } },
    },
    {
      'source.js': `${PARTS} export default () => once(6, 'outside');`,
      'model.js': `${PARTS} export default () => ${model};`,
    },
  );
  return lines();
}

describe('a coupled model', () => {
  it.each([
    ['LI', 82],
    ['HI', 406],
    ['HO', 406],
    ['HOmod', 18_712],
  ])('runs DEVStone %s at width and depth 10 in %i internal transitions', async (kind, transitions) => {
    const module = fileURLToPath(new URL('models/devstone.ts', import.meta.url));
    const { rows } = await simulate({
      version: 1,
      time: { stop: 1 },
      agents: { stone: { adapter: 'devs', module, parameters: { kind, width: 10, depth: 10 } } },
      observers: { results: { ports: ['stone.transitions'] } },
    });
    expect(rows()).toEqual([{ time: 1, 'stone.transitions': transitions }]);
  });

  it("fills one bag in coupling order, through every level and with the agent's inputs", async () => {
    const lines = await linesOf(`coupled(
      {
        a: once(7, 'a1', 'a2'),
        pair: coupled({ b: once(7, 'b'), c: once(7, 'c') }, 'c.out > out', 'b.out > out'),
        box: coupled({ d: once(7, 'd'), sink: answer((bag) => bag) }, 'd.out > sink.in', 'in > sink.in', 'sink.out > out'),
      },
      'pair.out > box.in', 'in > box.in', 'a.out > box.in', 'box.out > out',
    )`);
    expect(lines).toMatchObject([{ time: 7, microstep: 1, value: ['d', 'c', 'b', 'outside', 'a1', 'a2'] }]);
  });

  it('gives its outputs in coupling order', async () => {
    const lines = await linesOf(
      `coupled({ a: once(1, 'a'), b: once(1, 'b') }, 'b.out > out', 'a.out > out')`,
    );
    expect(lines.map(({ value }) => value)).toEqual(['b', 'a']);
  });

  it('counts elapsed time for each component apart', async () => {
    const lines = await linesOf(`coupled(
      { a: once(1, 0), other: once(2, 0), b: once(3.5, 0), timer: answer((_, elapsed) => elapsed) },
      'a.out > timer.in', 'b.out > timer.in', 'in > timer.in', 'timer.out > out',
    )`);
    expect(lines.map(({ value }) => value)).toEqual([1, 2.5, 3.5]);
  });

  it('takes all outputs of a cycle before any transition', async () => {
    const lines = await linesOf(`{
      const swapper = (held) => ({
        inputs: { in: 'any' },
        outputs: { out: 'any' },
        timeAdvance: () => 5,
        output: (emit) => emit('out', held),
        confluent(inputs) { [held] = inputs.in; },
      });
      return coupled({ a: swapper('x'), b: swapper('y') }, 'a.out > b.in', 'b.out > a.in', 'a.out > out', 'b.out > out');
    }`);
    expect(lines.map(({ value }) => value)).toEqual(['x', 'y', 'y', 'x']);
  });

  it('shares no value between components', async () => {
    const lines = await linesOf(`{
      const marker = (mark) => answer(([list]) => { list.push(mark); return list; });
      return coupled(
        { source: once(1, []), a: marker('a'), b: marker('b') },
        'source.out > a.in', 'source.out > b.in', 'source.out > out', 'a.out > out', 'b.out > out',
      );
    }`);
    expect(lines.map(({ value }) => value)).toEqual([[], ['a'], ['b']]);
  });

  it('names the path of a component that throws', async () => {
    const model = `coupled(
      { line: coupled({ press: answer(() => { throw new Error('jammed'); }) }, 'in > press.in') },
      'in > line.in',
    )`;
    await expect(linesOf(model)).rejects.toThrow(
      'agent "model" failed at 7 s: component "line.press": jammed',
    );
  });
});
