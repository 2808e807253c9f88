import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { hyperStepOf } from '../../src/plan/hyper-step.js';
import { measurePaths, Operation } from '../../src/plan/operation.js';
import { orient } from '../../src/plan/orientation.js';
import { makePlan } from '../../src/plan/plan.js';
import { evenShares } from '../../src/plan/shares.js';
import { unroll } from '../../src/plan/unroll.js';

/** An agent whose steps of `period` seconds each take `cost` seconds. */
const stepped = (name, period, cost, more = {}) => ({
  name,
  period,
  isObserver: false,
  stepWaits: false,
  events: 1 / period,
  inputs: 1 / period,
  seconds: { input: 0, state: cost / period, output: 0 },
  ...more,
});
const link = (source, target, more = {}) => ({
  ...{ source, target, delay: 0, stage: 0, isAwaited: false, share: 1 },
  ...more,
});
const planOf = (agents, links, { paces = {}, ...limits } = {}) =>
  makePlan({ agents, links, paces }, { threads: 2, cores: 8, duration: 1000, ...limits }).plan;
const sharesOf = ({ threads }) => threads.map(({ agents }) => agents.join(' ')).sort();
const lengthOf = ({ criticalPath }) => criticalPath.reduce((sum, { seconds }) => sum + seconds, 0);

it.each([
  [[20e-6, 100e-6], 100e-6, [5, 1]],
  [[0.02, 0.03], 0.06, [3, 2]],
  [[1 / 60, 0.05, Infinity], 0.05, [3, 1, 1]],
  [[0.001, 0.0173, 3600], 0.0173, [17, 1, 1]],
])('the hyper-step of %j is %d', (periods, span, repeats) => {
  expect(hyperStepOf(periods)).toEqual({ span: expect.closeTo(span, 12), repeats });
});

it("gives each step of a reader its source's latest output", () => {
  const { operations } = unroll({
    agents: [stepped('a', 2, 1), stepped('b', 3, 1)],
    links: [link(0, 1), link(1, 0)],
  });
  const feeds = operations
    .filter(({ kind }) => kind === 'input')
    .map(({ agent, time, before }) => [
      agent,
      6 * time,
      6 * (before.find(({ kind }) => kind === 'output')?.time ?? 0),
    ]);
  expect(feeds).toEqual([
    [0, 2, 0],
    [1, 3, 2],
    [0, 4, 3],
    [1, 6, 6],
    [0, 6, 6],
  ]);
});

it("orders an agent's operations so that the critical path stays short", () => {
  const make = (agent, cost) => new Operation(agent, 'state', 1, 0, cost);
  const [idle, wait, urgent, long] = [make(0, 5), make(1, 1), make(0, 1), make(2, 10)];
  wait.precede(urgent);
  urgent.precede(long);
  const operations = [idle, wait, urgent, long];
  orient(operations);
  // Taken as they come, `idle` would go first and the path would be 16.
  expect(urgent.after).toContain(idle);
  expect(measurePaths(operations)).toBe(12);
});

describe('a plan', () => {
  const engine = [...[1, 2, 3, 4].map((at) => stepped(`c${at}`, 20e-6, 1e-3)), stepped('air', 100e-6, 1e-5)];
  const star = [0, 1, 2, 3].flatMap((at) => [link(at, 4, { share: 0.25 }), link(4, at)]);

  it.each([2, 4])('shares four equal models among %i threads', (threads) => {
    const plan = planOf(engine, star, { threads });
    expect(plan.threads.map(({ agents }) => agents.filter((name) => name !== 'air').length)).toEqual(
      Array(threads).fill(4 / threads),
    );
    expect(plan.placement).toBe('threads');
    expect(plan.speedUp / threads).toBeCloseTo(1, 1);
    expect(lengthOf(plan)).toBeCloseTo(5e-3, 5);
  });

  it('takes no more threads than gain', () => {
    expect(planOf(engine, star, { threads: 8 }).threads).toHaveLength(4);
  });

  it('balances unequal models that no cut of the list would', () => {
    const agents = [4, 3, 2, 1].map((cost) => stepped(`m${cost}`, 1, cost));
    expect(sharesOf(planOf(agents, []))).toEqual(['m3 m2', 'm4 m1']);
  });

  it('finds no gain in a chain whose steps wait for each other', () => {
    const agents = [stepped('a', 1, 1), stepped('b', 1, 1, { stepWaits: true })];
    const plan = planOf(agents, [link(0, 1, { isAwaited: true }), link(1, 0, { stage: 2 })]);
    expect(
      plan.criticalPath.filter(({ operation }) => operation === 'state').map(({ agent }) => agent),
    ).toEqual(['a', 'b']);
    expect(plan).toMatchObject({ placement: 'inline', speedUp: expect.closeTo(1, 3) });
  });

  it('finds none in a token ring, and some where a delay lets events overlap', () => {
    const agents = ['a', 'b'].map((name) => stepped(name, 1, 1, { period: undefined, lookahead: 0 }));
    const ring = (delay) => [link(0, 1, { delay }), link(1, 0, { delay })];
    expect(planOf(agents, ring(0.5)).speedUp).toBeCloseTo(1, 3);
    expect(planOf(agents, ring(2)).speedUp).toBeCloseTo(2, 3);
  });

  it.each([
    ['cost about as much', [stepped('a', 1, 1e-7), stepped('b', 1, 1e-7)], {}],
    ['too short', [stepped('a', 1, 1e-2), stepped('b', 1, 1e-2)], { duration: 10 }],
    ['1 core', [stepped('a', 1, 1), stepped('b', 1, 1)], { cores: 1 }],
    ['were no faster', [stepped('a', 1, 1), stepped('b', 1, 1)], { paces: { inline: 2, threads: 3 } }],
  ])('stays on one thread: %s', (reason, agents, limits) => {
    const plan = planOf(agents, [link(0, 1), link(1, 0)], limits);
    expect(plan).toMatchObject({ placement: 'inline', reason: expect.stringContaining(reason) });
  });

  it('cuts thousands of agents into blocks', () => {
    const agents = Array.from({ length: 4000 }, (_, at) => stepped(`m${at}`, 1, 1e-5));
    const plan = planOf(
      agents,
      agents.map((_, at) => link(at, (at + 1) % 4000)),
      { threads: 4 },
    );
    expect(plan.threads.map(({ agents }) => agents.length)).toEqual([1000, 1000, 1000, 1000]);
    expect(plan.speedUp).toBeGreaterThan(3.9);
  });

  it('does not unroll thousands of agents over a long hyper-step', () => {
    const agents = [
      stepped('hub', 60, 1e-5),
      ...Array.from({ length: 3000 }, (_, at) => stepped(`m${at}`, 1, 1e-5)),
    ];
    const links = agents.slice(1).flatMap((_, at) => [link(0, at + 1), link(at + 1, 0)]);
    expect(planOf(agents, links).operations).toBeLessThan(20_000);
  });

  it('of any graph has each agent once, and promises no more than the threads can give', () => {
    const agent = fc.record({
      period: fc.constantFrom(1, 2, 3, 0.7),
      cost: fc.constantFrom(0, 1e-6, 1e-3, 1),
      more: fc.constantFrom({}, { stepWaits: true }, { period: undefined, lookahead: 0 }),
    });
    const coupling = fc.record({
      source: fc.nat(4),
      target: fc.nat(4),
      delay: fc.constantFrom(0, 0, 0.5, 4),
      stage: fc.constantFrom(0, 2, 4),
      isAwaited: fc.boolean(),
    });
    const five = fc.array(agent, { minLength: 5, maxLength: 5 });
    const property = fc.property(five, fc.array(coupling), (agents, links) => {
      const plan = planOf(
        agents.map(({ period, cost, more }, at) => stepped(`m${at}`, period, cost, more)),
        links.map((keys) => link(0, 0, keys)),
        { threads: 3 },
      );
      expect(plan.threads.flatMap(({ agents }) => agents).sort()).toEqual(['m0', 'm1', 'm2', 'm3', 'm4']);
      expect(plan.speedUp).toBeLessThanOrEqual(plan.threads.length + 1e-9);
      expect(lengthOf(plan)).toBeLessThanOrEqual(plan.serialSeconds * (1 + 1e-9));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

it('with no profile, each group is spread evenly and other agents take turns', () => {
  const group = (name, count) => Array.from({ length: count }, (_, index) => ({ group: name, index }));
  const agents = [...group('a', 1), ...group('b', 4), ...group('c', 1)];
  expect(evenShares({ agents }, 2)).toEqual([
    [0, 3, 4],
    [1, 2, 5],
  ]);
});
