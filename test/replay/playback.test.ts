import { run } from 'consort';
import { expect, it } from 'vitest';
import { block, FILES, scenarioOf } from '../stepped/blocks.js';
import { clock, relay, script } from '../support/models.js';
import { problemsOf, project, simulate } from '../support/project.js';

const replay = (results, keys) => ({ adapter: 'replay', results, ...keys });
const warningsOf = ({ logs }) => logs.flatMap(({ level, message }) => (level === 'warn' ? message : []));

/** Speaks only as initialization ends, far beyond the ordinary microsteps. */
const LATE = `export default { open() {
  const events = [];
  return {
    inputs: [], outputs: [{ name: 'y', type: 'real', kind: 'signal' }],
    getNextEventTime: () => Infinity, executeModel() {}, setInputEvent() {}, getOutputEvent: () => events.pop(),
    endInitialization: () => void events.push({ port: 0, value: 5 }),
  };
} };`;

it('leaves all results byte-identical, through feedback, feedthrough and initialization', async () => {
  const agents = {
    ramp: block({ slope: 1 }),
    plant: block({ gain: 2, offset: 1, level: 0.5 }),
    late: { adapter: './late.js' },
    after: block({ gain: 3 }),
    echo: relay({ add: 1 }),
  };
  const couplings = [
    'ramp.y > plant.u',
    'plant.y > after.u',
    'after.x > plant.v',
    'plant.crossed > echo.in',
    'plant.z > echo.in',
    'late.y > echo.in',
  ];
  const scenario = scenarioOf(agents, couplings, [
    'plant.y',
    'plant.crossed',
    'after.y',
    'after.x',
    'late.y',
    'echo.out',
  ]);
  scenario.observers.other = { ports: ['plant.z'], format: 'jsonl' };
  scenario.observers.table = { ports: ['plant.y', 'plant.z', 'after.y'] };
  const first = await simulate(scenario, { ...FILES, 'late.js': LATE });
  expect(first.text('results.jsonl')).toMatch(/"microstep":10002,"port":"late.y".*"port":"plant.crossed"/s);

  agents.plant = agents.late = replay(first.out);
  for (const placement of ['inline', 'threads']) {
    const again = await simulate(scenario, FILES, { placement });
    for (const file of ['results.jsonl', 'other.jsonl', 'table.csv'])
      expect(again.text(file)).toBe(first.text(file));
    expect(again.manifest().observers).toEqual(first.manifest().observers);
    expect(warningsOf(again)).toEqual([]);
  }
});

it('streams a long recording without splitting a tag', async () => {
  const burst = `export default () => ({
    outputs: { out: 'integer' }, timeAdvance: () => 1 / 3, internal() {},
    output(emit) { for (let k = 0; k < 7; k++) emit('out', k); },
  });`;
  const scenario = scenarioOf({ a: { adapter: 'devs', module: 'burst.js' } }, [], ['a.out'], {
    time: { stop: 250 },
  });
  const first = await simulate(scenario, { 'burst.js': burst });
  expect(first.text('results.jsonl').length).toBeGreaterThan(256 * 1024);
  const again = await simulate({ ...scenario, agents: { a: replay(first.out) } });
  expect(again.text('results.jsonl')).toBe(first.text('results.jsonl'));
});

it('plays CSV and Parquet under other names and over another span, and warns of what is missing', async () => {
  const steps = [
    [0, 1],
    [1, 'index'],
    [3, 7],
    [4, 7],
  ];
  const first = await simulate(
    {
      time: { stop: 4 },
      agents: {
        tank: script(steps, { type: 'real', kind: 'signal', unit: 'm' }, { count: 2 }),
        clock: clock(),
      },
      observers: {
        csv: { ports: ['tank[0].out'] },
        parquet: { ports: ['tank[1].out'], format: 'parquet' },
        coarse: { ports: ['clock.out', 'tank[0].out'], format: 'jsonl', every: 4 },
      },
    },
    FILES,
  );
  const agents = { pool: replay(first.out, { agent: 'tank', count: 2 }), clock: replay(first.out) };
  const again = await simulate(
    scenarioOf(agents, [], ['pool[*].out', 'clock.out'], { time: { start: 2, stop: 9 } }),
  );
  expect(again.lines().map(({ time, port, value }) => `${time} ${port} ${value}`)).toEqual([
    '2 pool[0].out 0',
    '2 pool[1].out 1',
    '3 pool[0].out 7',
    '3 pool[1].out 7',
    '4 clock.out 4',
  ]);
  expect(again.manifest().observers.results.ports[1]).toMatchObject({
    type: 'real',
    kind: 'signal',
    unit: 'm',
  });
  expect([...new Set(warningsOf(again))]).toEqual([
    expect.stringContaining('the recording ends at 4 s'),
    expect.stringContaining('"coarse" recorded clock.out only every 4 s'),
  ]);
});

it('says what a recording lacks, and never replaces it', async () => {
  const { out } = await simulate(scenarioOf({ clock: clock(), mute: clock() }, [], ['clock.out']), FILES);
  const agents = { a: replay('nowhere'), clocks: replay(out), mute: replay(out), clock: replay(out) };
  const problems = await problemsOf(scenarioOf(agents, [], ['clock.ou']));
  expect(problems.map(({ message }) => message).sort()).toEqual([
    expect.stringMatching(/"a": .*nowhere is no results folder/),
    expect.stringMatching(/"clock" has no output "ou". Did you mean "out"/),
    expect.stringMatching(/had no agent "clocks". Did you mean "clock"/),
    expect.stringMatching(/no file in .* records a port of "mute"/),
  ]);
  const over = run(scenarioOf({ clock: replay(out) }, [], ['clock.out']), {
    folder: project(),
    out,
    force: true,
  });
  await expect(over).rejects.toThrow('holds the results that agent "clock" reads');
});
