import { expect, it } from 'vitest';
import { PLACEMENTS, problemsOf, simulate } from '../support/project.js';

const RAMP = `import { type Adapter, SteppedArtifact, positiveDuration, z } from 'consort/adapter';
const options = z.strictObject({ step: positiveDuration, slope: z.number().default(1) });
export default {
  options,
  open({ step, slope }, { timeline }) {
    let y: number = 0;
    return new SteppedArtifact({
      inputs: [],
      outputs: [{ name: 'y', type: 'real', kind: 'signal' }],
      set() {},
      advance(time, span) { y = slope * (time + span); },
      read: (outputs) => outputs.push(0, y),
    }, { step }, timeline);
  },
} satisfies Adapter<z.infer<typeof options>>;`;

const SLOW = `const later = (value) => new Promise((resolve) => setImmediate(resolve, value));
export default { async open({ factor }) {
  const due = [];
  let now;
  return {
    inputs: [{ name: 'x', type: 'real', kind: 'event' }],
    outputs: [{ name: 'y', type: 'real', kind: 'event' }],
    getNextEventTime: () => later(due.length > 0 ? now : Infinity),
    executeModel: () => later(),
    setInputEvent: (time, _port, value) => later().then(() => { now = time; due.push(value * factor); }),
    getOutputEvent: () => later(due.length > 0 ? { port: 0, value: due.shift() } : undefined),
  };
} };`;

const FILES = {
  'ramp.ts': RAMP,
  'node_modules/@acme/slow/package.json': {
    name: '@acme/slow',
    type: 'module',
    exports: { import: './main.js' },
  },
  'node_modules/@acme/slow/main.js': SLOW,
};

it.each(PLACEMENTS)('runs adapters given by path and by package name, %s', async (placement) => {
  const scenario = {
    time: { stop: 1 },
    agents: {
      ramp: { adapter: './ramp.ts', step: '500ms', slope: 4 },
      slow: { adapter: '@acme/slow', factor: 10 },
    },
    couplings: [{ from: 'ramp.y', to: 'slow.x' }],
    observers: { results: { ports: ['ramp.y', 'slow.y'] } },
  };
  expect((await simulate(scenario, FILES, { placement })).text()).toBe(
    'time,ramp.y,slow.y\n0,0,0\n0.5,2,20\n1,4,40\n',
  );
});

it('steps at 1/60 s without drift', async () => {
  const scenario = {
    time: { stop: '10min' },
    agents: { ramp: { adapter: './ramp.ts', step: '1/60 s' } },
    observers: { results: { ports: ['ramp.y'] } },
  };
  const times = (await simulate(scenario, FILES)).rows().map(({ time }) => time);
  expect([times.length, times[1], times[2], times.at(-1)]).toEqual([36_001, 0.016666667, 0.033333333, 600]);
});

it('says what is wrong with an adapter', async () => {
  const agents = {
    a: { adapter: 'fmi' },
    b: { adapter: './gone.ts' },
    c: { adapter: './hollow.js' },
    d: { adapter: './broken.js' },
    e: { adapter: './ramp.ts', step: 1, slop: 2 },
  };
  const files = {
    ...FILES,
    'hollow.js': 'export default { open: () => ({ inputs: [], outputs: ["y"] }) };',
    'broken.js': '\n\nexport default {{',
  };
  const text = (await problemsOf({ time: { stop: 1 }, agents }, files))
    .map(({ message }) => message)
    .join('\n');
  expect(text).toContain('agent "a": there is no adapter "fmi". Did you mean "fmu"?');
  expect(text).toMatch(/agent "b": there is no file .*gone\.ts/);
  expect(text).toContain('agent "c": its model lacks executeModel()');
  expect(text).toContain('agent "c": its model has \'y\' among its outputs');
  expect(text).toMatch(/agent "d": .*broken\.js:3:/s);
  expect(text).toContain('agent "e": unknown key "slop". Did you mean "slope"?');
});

it('loads models in every common module form', async () => {
  const model = (value) =>
    `() => ({ outputs: { y: 'any' }, timeAdvance: () => 1, output: (emit) => emit('y', ${value}) })`;
  const modules = {
    'esm.js': `export default ${model(1)};`,
    'common.cjs': `module.exports = ${model(2)};`,
    'compiled.cjs': `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = ${model(3)};`,
    'assigned.cts': `export = ${model(4)};`,
    'mixed.ts': `import library from './library.cjs'; import { six } from './six.js'; export default ${model('library.five + six - 6')};`,
  };
  const agents = Object.fromEntries(
    Object.keys(modules).map((module, at) => [`m${at}`, { adapter: 'devs', module }]),
  );
  const files = {
    ...modules,
    'package.json': {},
    'library.cjs': 'module.exports = { five: 5 };',
    'six.ts': 'export const six: number = 6;',
  };
  const ports = Object.keys(agents).map((name) => `${name}.y`);
  const { text, logs } = await simulate(
    { time: { stop: 1 }, agents, observers: { results: { ports } } },
    files,
  );
  expect(text()).toContain('\n1,1,2,3,4,5\n');
  expect(logs.filter(({ level }) => level === 'warn')).toEqual([]);
  const scenario = { time: { stop: 1 }, agents: { a: { adapter: 'devs', module: 'six.ts' } } };
  expect((await problemsOf(scenario, files))[0].message).toContain('has no default export');
});
