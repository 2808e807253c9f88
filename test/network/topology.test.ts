import { validate } from 'consort/adapter';
import { describe, expect, it } from 'vitest';
import network from '../../adapters/network/index.js';
import { link, topology } from '../../adapters/network/topology.js';
import { seededRandom } from '../../src/values/random.js';
import { Timeline } from '../../src/values/time.js';
import { problemsOf } from '../support/project.js';

const problemsWith = (keys: object) =>
  problemsOf({ version: 1, time: { stop: 1 }, agents: { wan: { adapter: 'network', ...keys } } });

describe('a topology', () => {
  it('has all its faults listed at once, each at its key', async () => {
    const pairs = [
      ['field', 'centre'],
      ['centre', 'field'],
      ['island', 'island'],
    ];
    const problems = await problemsWith({
      links: pairs.map((between) => ({ between, rate: 1e6 })),
      flows: {
        typo: { from: 'feild', to: 'centre', size: 1 },
        cut: { from: 'field', to: 'island', size: 1 },
        loop: { from: 'field', to: 'field', size: 1 },
        odd: { from: 'field', to: 'centre', size: 1, every: '1ps', start: 2, stop: 1 },
        gated: { from: 'field', to: 'centre', size: 1, stop: 1 },
      },
    });
    const expected = [
      ['links.1.between', 'linked already'],
      ['links.2.between', 'to itself'],
      ['flows.typo.from', 'Did you mean "field"?'],
      ['flows.cut.to', 'no route from "field" to "island"'],
      ['flows.loop.to', 'starts and ends at "field"'],
      ['flows.odd.every', 'below the resolution'],
      ['flows.odd.stop', 'before it starts'],
      ['flows.gated.stop', 'is for background traffic'],
    ];
    expect(Object.fromEntries(problems.map(({ path, message }) => [path.join('.'), message]))).toEqual(
      Object.fromEntries(
        expected.map(([path, text]) => [`agents.wan.${path}`, expect.stringContaining(text)]),
      ),
    );
  });

  it.each([
    ['9.6 kbps', 9600],
    ['1.1Mbit/s', 1_100_000],
    ['1e9', 1e9],
    [300, 300],
  ])('reads the rate %s', (rate, bits) => {
    expect(link.parse({ between: ['a', 'b'], rate }).rate).toBe(bits);
  });

  it.each(['5MBps', '5mbps', 'fast', 0, 0.5])('cannot have the rate %s', (rate) => {
    const { problems } = validate(link, { between: ['a', 'b'], rate });
    expect(problems).toMatchObject([{ message: expect.stringMatching(/"rate".*bit\/s/) }]);
  });

  it('has the lookahead of its quickest flow', async () => {
    const keys = topology.parse({
      links: [
        { between: [1, 2], rate: '5Mbps', delay: '2ms' },
        { between: [2, 3], rate: '5Mbps', delay: '2ms' },
      ],
      flows: { far: { from: 1, to: 3, size: 1 }, near: { from: 2, to: 1, size: 1024 } },
    });
    const context = { timeline: new Timeline(9, 0, 1), random: () => seededRandom(1) };
    expect((await network.open(keys, context)).lookahead).toBe(3_686_400);
  });
});
