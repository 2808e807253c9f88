import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ROOT, simulate } from '../support/project.js';
import { chaoticModel, inputs, outputs } from '../synchronisation/chaotic-model.js';
import { runOracle } from '../synchronisation/oracle.js';
import { graphs, MAX_MICROSTEPS, STOP } from '../synchronisation/random-graphs.js';

const ADAPTER = `import { writeFileSync } from 'node:fs';
import { chaoticModel } from ${JSON.stringify(join(ROOT, 'test/synchronisation/chaotic-model.js'))};
export default { open(options, { name }) {
  const model = chaoticModel(options);
  let file;
  return { ...model,
    setUp({ resultsFolder }) { file = resultsFolder + '/' + name; },
    close() { writeFileSync(file, model.trace.join('\\n')); } };
} };`;

const busy = graphs.filter(
  ({ agents, couplings }) => agents.length >= 4 && couplings.length >= 2 * agents.length,
);

const ON_THREADS = [2, 2, 3, 7].map((threads) => ({ placement: 'threads', threads }));
const OPTIONS = [...Array(3).fill({ placement: 'processes' }), ...ON_THREADS];

it.each(fc.sample(busy, { seed: 1, numRuns: OPTIONS.length }).map((graph, at) => [OPTIONS[at], graph]))(
  '%j does what the oracle does on random graph %#',
  async (options, { agents, couplings }) => {
    const scenario = {
      time: { stop: STOP / 1e9 },
      agents: Object.fromEntries(
        agents.map((agent, at) => [`n${at}`, { adapter: './adapter.js', ...agent }]),
      ),
      couplings: couplings.map(({ source, output, target, input, delay, reduce }) => ({
        from: `n${source}.${outputs[output].name}`,
        to: `n${target}.${inputs[input].name}`,
        delay: `${delay}ns`,
        reduce,
      })),
    };
    const results = await simulate(scenario, { 'adapter.js': ADAPTER }, options);
    const models = agents.map((agent) => chaoticModel(agent));
    await runOracle({ models, couplings, stop: STOP, maxMicrosteps: MAX_MICROSTEPS });
    expect(models.map((_, at) => results.text(`n${at}`))).toEqual(
      models.map(({ trace }) => trace.join('\n')),
    );
  },
);
