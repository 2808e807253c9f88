import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chaoticModel } from './chaotic-model.js';
import { runAsPeers, runSequenced } from './in-memory.js';
import { runOracle } from './oracle.js';
import { graphs, MAX_MICROSTEPS, placements, STOP } from './random-graphs.js';

const seeded = {
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 1500),
};

async function tracesOf({ agents, couplings }, runner) {
  const models = agents.map((agent) => chaoticModel(agent));
  await runner({ models, couplings, stop: STOP, maxMicrosteps: MAX_MICROSTEPS });
  return models.map(({ trace }) => trace.join('\n'));
}

describe('on random graphs', () => {
  it('one thread does what the oracle does', async () => {
    let events = 0;
    const property = fc.asyncProperty(graphs, async (graph) => {
      const expected = await tracesOf(graph, runOracle);
      events += expected.join('\n').split('\n').length;
      expect(await tracesOf(graph, runSequenced)).toEqual(expected);
    });
    await fc.assert(property, seeded);
    expect(events / seeded.numRuns).toBeGreaterThan(30);
  });

  it('peers in any groups, under any message timing, do what the oracle does, with no deadlock and no creep', async () => {
    const property = fc.asyncProperty(
      graphs,
      fc.nat(),
      fc.constantFrom(1, 3, Infinity),
      placements,
      async (graph, seed, capacity, addresses) => {
        const traces = await tracesOf(graph, (setting) => runAsPeers(setting, seed, { capacity, addresses }));
        expect(traces).toEqual(await tracesOf(graph, runOracle));
      },
    );
    await fc.assert(property, seeded);
  });
});
