import { describe, expect, it } from 'vitest';
import devs from '../../adapters/devs/index.js';
import { seededRandom } from '../../src/values/random.js';
import { Timeline } from '../../src/values/time.js';
import { problemsOf } from '../support/project.js';

/** Opens a module that has this default export. */
function open(exported: unknown) {
  const context = {
    timeline: new Timeline(9, 0, 5),
    random: () => seededRandom(1),
    importDefault: async () => exported,
  };
  return devs.open({ module: 'model.js', parameters: {} }, context);
}

describe('a malformed definition is refused before the run', () => {
  class Misspelt {
    timeAdvance() {}
    extrenal() {}
  }
  const shared = {};

  it.each([
    ['expected a model, but got undefined', undefined],
    ['Did you mean "timeAdvance"?', { timeAdvanse() {} }],
    ['Did you mean "external"?', new Misspelt()],
    ['Did you mean "lookahead"?', { lookAhead: 1 }],
    ['has ta(), lambda() but no DEVS method', { ta() {}, lambda() {} }],
    ['Ports go under "outputs"', { output: { y: 'real' } }],
    ['"inputs" must map names to types', { inputs: ['x'] }],
    ['Did you mean "real"?', { inputs: { x: 'rael' } }],
    ['Did you mean "unit"?', { inputs: { x: { type: 'real', units: 'W' } } }],
    ['"lookahead" must be zero or more seconds', { lookahead: '1ms' }],
    ['internal() cannot be async', { async internal() {} }],
    ['Call it to build the model', { components: { a: () => ({}) } }],
    ['a coupled model has no internal()', { components: {}, internal() {} }],
    ['the same object as component "a"', { components: { a: shared, b: shared } }],
  ])('%s', async (fault, model) => {
    await expect(open(() => model)).rejects.toThrow(fault);
  });

  it('asks for a factory where the module exports the model itself', async () => {
    await expect(open({ timeAdvance() {} })).rejects.toThrow('Export a function that builds the model');
  });

  it('passes on what the factory throws', async () => {
    const factory = () => Promise.reject(new Error('no limit given'));
    await expect(open(factory)).rejects.toThrow('model.js could not build its model: no limit given');
  });

  it('lists all faults of a nested model, each with its component', async () => {
    const module = `export default () => ({ components: { plant: {
      inputs: { in: 'real' },
      outputs: { out: 'real' },
      components: {
        pump: { inputs: { on: 'boolean' }, outputs: { power: { type: 'real', unit: 'kW' } }, internel() {} },
        meter: { inputs: { power: { type: 'real', unit: 'W' } } },
      },
      couplings: [
        { from: 'pmup.power', to: 'out' },
        { from: 'pump.powr', to: 'out' },
        { from: 'in', to: 'pump.on' },
        { from: 'pump.power', to: 'meter.power' },
        { from: 'in', to: 'out' },
        { from: 'pump.power', to: 'out', delay: 1 },
        { from: 'pump.power', to: 'out' },
      ],
    } } })`;
    const scenario = {
      version: 1,
      time: { stop: 5 },
      agents: { model: { adapter: 'devs', module: 'model.js' } },
    };
    const faults = (await problemsOf(scenario, { 'model.js': module })).map(({ message }) => message);
    const expected = [
      /component "plant.pump": .*Did you mean "internal"/,
      /component "plant": .*no component "pmup". Did you mean "pump"/,
      /"pump" has no output "powr". Did you mean "power"/,
      /joins type real to boolean/,
      /joins kW to W/,
      /from an input straight to an output/,
      /unknown key "delay"/,
      /listed twice/,
    ];
    expect(faults).toHaveLength(expected.length);
    for (const pattern of expected) expect(faults).toContainEqual(expect.stringMatching(pattern));
  });
});

describe('a model that breaks the rules fails in its first event', () => {
  const lateEmitter = {
    output(emit) {
      this.emit = emit;
    },
    internal() {
      this.emit('voltage', 1);
    },
  };

  it.each([
    ['timeAdvance() returned -1', { timeAdvance: () => -1 }],
    ['timeAdvance() returned NaN', { timeAdvance: () => Number.NaN }],
    ["timeAdvance() returned '1'", { timeAdvance: () => '1' }],
    ['timeAdvance() returned undefined', { timeAdvance() {} }],
    ['Did you mean "voltage"?', { output: (emit) => emit('votlage', 1) }],
    ['cannot emit on "voltage"', { output: (emit) => emit('voltage', new Date(0)) }],
    ["Call emit('voltage', value) instead", { output: () => ({ voltage: 1 }) }],
    ['outside output()', lateEmitter],
    ['internal() returned a promise', { internal: () => Promise.reject(new Error('late')) }],
  ])('%s', async (fault, members) => {
    const model = await open(() => ({ outputs: { voltage: 'any' }, timeAdvance: () => 1, ...members }));
    expect(() => {
      model.executeModel(model.getNextEventTime());
      model.getNextEventTime();
    }).toThrow(fault);
  });
});
