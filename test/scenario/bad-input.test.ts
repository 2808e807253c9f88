import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { MODELS, relay, script } from '../support/models.js';
import { BOTH_ENDS, cli, problemsOf, project } from '../support/project.js';

const FAULTY = `version: 1
time: { stop: 10 minutes }
sede: 1
agents:
  source: { adapter: devs, module: script.js, parameters: { events: [], port: { type: real, unit: kW } } }
  text: { adapter: devs, module: relay.js, parameters: { port: string }, cuont: 2 }
  warm: { adapter: devs, module: relay.js, parameters: { port: { type: real, unit: K } } }
  plant: { adapter: fmu, path: missing.fmu, step: 1 }
  junk: { adapter: fmu, path: junk.fmu, step: 1 }
couplings:
  - { from: source.uot, to: text.in }
  - { from: sorce.out, to: text.in }
  - { from: source.out, to: text.in }
  - { from: source.out, to: warm.in, dely: 1 }
  - { from: plant.y, to: warm.out }
observers:
  results: { ports: [source.out], format: cvs }
`;

const EXPECTED = [
  /^grid.yaml:2:15 "stop" .*'10 minutes'.*ns, us, ms, s, min, h or d/,
  'grid.yaml:3:1 unknown key "sede". Did you mean "seed"?',
  'grid.yaml:6:74 agent "text": unknown key "cuont". Did you mean "count"?',
  /^grid.yaml:8:32 agent "plant": .*missing\.fmu/,
  /^grid.yaml:9:31 agent "junk": /,
  'grid.yaml:11:13 agent "source" has no output "uot". Did you mean "out"?',
  'grid.yaml:12:13 there is no agent "sorce". Did you mean "source"?',
  /^grid.yaml:13:5 coupling source.out -> text.in: it carries real, but the input takes string/,
  /^grid.yaml:14:5 coupling source.out -> warm.in: "kW" cannot be converted to "K"/,
  'grid.yaml:14:38 unknown key "dely". Did you mean "delay"?',
  /^grid.yaml:15:26 agent "warm" has no input "out". That is one of its outputs/,
  'grid.yaml:17:43 "format" cannot be \'cvs\'. Did you mean "csv"?',
].map((line) => (typeof line === 'string' ? line : expect.stringMatching(line)));

const faultyProject = () => project({ ...MODELS, 'grid.yaml': FAULTY, 'junk.fmu': 'no archive' });

it('check lists every problem with file, line and column', async () => {
  const { code, stderr } = await cli(['check', 'grid.yaml'], { cwd: faultyProject() });
  expect(stderr.trimEnd().replaceAll('error: ', '').split('\n')).toEqual(EXPECTED);
  expect(code).toBe(2);
});

it.each(BOTH_ENDS)('run exits 2 before anything runs, %s', async (placement) => {
  const scenario = {
    time: { stop: 1 },
    agents: { a: script([]), b: relay() },
    couplings: [{ from: 'a.no', to: 'b.none' }],
  };
  const cwd = project({ ...MODELS, 's.json': scenario });
  const { code, messages } = await cli(['run', 's.json', '--placement', placement], { cwd });
  expect(messages).toMatch(
    /^s.json:\d+:\d+ agent "a" has no output "no".*\ns.json:\d+:\d+ agent "b" has no input "none".*$/,
  );
  expect(code).toBe(2);
  expect(existsSync(join(cwd, 'runs'))).toBe(false);
});

it('check passes a sound scenario', async () => {
  expect(await cli(['check', 'examples/smart-grid/scenario.yaml'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('is valid'),
  });
});

it.each([
  [['check', 'nowhere.yaml'], 'nowhere.yaml does not exist'],
  [['check', 'torn.yaml'], 'torn.yaml:2:1 bad YAML'],
  [['check', 'empty.yaml'], 'empty.yaml:1:1 a scenario must be a map'],
  [
    ['check', 'fine.yaml', '--set', 'time.stpo=2'],
    '--set time.stpo: unknown key "stpo". Did you mean "stop"?',
  ],
  [['check', 'fine.yaml', '--set', 'time'], 'write it as key=value'],
  [['run', 'fine.yaml', '--placement', 'moon'], 'Allowed choices are'],
])('%j exits 2', async (args, message) => {
  const files = {
    'torn.yaml': 'time: { stop: 1\n',
    'empty.yaml': '',
    'fine.yaml': { time: { stop: 1 }, agents: { a: relay() } },
  };
  expect(await cli(args, { cwd: project({ ...MODELS, ...files }) })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

it('refuses what would make a value ambiguous or lossy', async () => {
  const signal = (type) => relay({ port: { type, kind: 'signal' } });
  const scenario = {
    time: { stop: 1 },
    agents: {
      many: script([], 'integer', { count: 3 }),
      two: relay({}, { count: 2 }),
      a: signal('real'),
      b: signal('integer'),
      c: relay({ port: 'integer' }),
      d: signal('real'),
    },
    couplings: [
      { from: 'many[*].out', to: 'a.in' },
      { from: 'many[*].out', to: 'b.in', reduce: 'mean' },
      { from: 'many[0].out', to: 'c.in', operations: [{ scale: 0.5 }] },
      { from: 'many[*].out', to: 'two[*].in' },
      { from: 'many[0].out', to: 'd.in', reduce: 'sum' },
      { from: 'many[1].out', to: 'd.in', reduce: 'max' },
      { from: 'many[3].out', to: 'c.in' },
      { from: 'many[0].out', to: 'c.in', delay: '1ps' },
      { from: 'many[0].out', to: 'c.in', operations: [{ scale: 1, offset: 1 }] },
    ],
  };
  const text = (await problemsOf(scenario, MODELS)).map(({ message }) => message).join('\n');
  for (const part of [
    'the signal a.in already has the source many[0].out',
    '"reduce: mean" gives a real, but the input takes integer',
    'it carries real, but the input takes integer',
    '3 agents cannot be paired with 2',
    'the couplings into d.in differ in "reduce"',
    'The group has "many[0]" to "many[2]"',
    '1e-12 s is below the resolution',
    'takes one operation per item',
  ]) {
    expect(text).toContain(part);
  }
});
