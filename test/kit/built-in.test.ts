import { packagePath } from 'consort/adapter';
import { checkAdapter } from 'consort/conformance';
import { expect, it } from 'vitest';
import { MODELS } from '../support/models.js';
import { project } from '../support/project.js';

const COUPLED = `import relay from './relay.js';
export default (_, context) => ({
  inputs: { in: 'any' },
  outputs: { out: 'any' },
  components: {
    first: relay({ after: 0.3 }, context),
    second: relay({}, context),
  },
  couplings: [
    { from: 'in', to: 'first.in' },
    { from: 'first.out', to: 'second.in' },
    { from: 'second.out', to: 'out' },
  ],
});`;

const FILES = { ...MODELS, 'coupled.js': COUPLED, 'day.csv': 'time,load\n0,1\n4,3\n9,2\n' };
const INVERTER = { path: packagePath('examples/smart-grid/inverter'), step: '250ms' };
const NETWORK = {
  links: [{ between: ['a', 'b'], rate: '1Mbps', delay: '2ms', loss: 0.1 }],
  flows: {
    data: { from: 'a', to: 'b', size: 500 },
    noise: { from: 'a', to: 'b', size: 1000, every: '50ms' },
  },
};

it.each([
  ['an atomic devs model', 'devs', { module: 'relay.js', parameters: { after: 0.2, lookahead: 0.2 } }, {}],
  ['a coupled devs model', 'devs', { module: 'coupled.js' }, {}],
  ['an fmu with sampled inputs', 'fmu', INVERTER, {}],
  ['an fmu with exact inputs', 'fmu', INVERTER, { fedBy: 'event' }],
  ['a network', 'network', NETWORK, {}],
  ['a table', 'table', { path: 'day.csv', interpolation: 'linear', step: 0.5 }, {}],
])('%s keeps the contract', async (_, adapter, options, settings) => {
  const summary = await checkAdapter(adapter, options, { folder: project(FILES), ...settings });
  expect(summary.outputs).toBeGreaterThan(10);
  expect(summary.inputs > 10).toBe(adapter !== 'table');
});
