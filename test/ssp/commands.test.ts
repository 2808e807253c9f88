import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { cli, project, resultsIn, startCli } from '../support/project.js';
import {
  bindings,
  component,
  connections,
  elements,
  type Files,
  linear,
  mapping,
  probe,
  probeFiles,
  runFile,
  ssd,
  zip,
} from './systems.js';

const SYSTEM = zip({
  'SystemStructure.ssd': ssd(
    elements(component('a b', bindings({ bias: 0.1, n: 'Integer value="1"' })), component('b')) +
      connections(['b.ramp b.u', linear(1 / 3, 0.1)], ['b.nOut b.n', mapping('Integer', { 0: 1, 1: 2 })]),
  ),
  'probe.fmu': probe(),
});

/** A working folder, and the settings that give the command an empty folder for its temporary files. */
function workplace(files: Files) {
  const cwd = project(files);
  const temporary = join(cwd, 'tmp');
  mkdirSync(temporary);
  return { cwd, env: { TMPDIR: temporary }, leftovers: () => readdirSync(temporary) };
}

test('converts a package to a scenario that stands alone and gives the same bytes on any placement', async () => {
  const here = workplace({ 'plant.ssp': SYSTEM });
  expect((await cli(['run', 'plant.ssp', '--out', 'direct', '--step', '100ms'], here)).code).toBe(0);
  expect((await cli(['convert', 'plant.ssp', '--step', '100ms'], here)).code).toBe(0);
  rmSync(join(here.cwd, 'plant.ssp'));
  const again = await cli(
    ['run', 'plant-scenario/scenario.yaml', '--out', 'converted', '--placement', 'processes'],
    here,
  );
  expect(again.code).toBe(0);
  const [direct, converted] = ['direct', 'converted'].map((out) => resultsIn(join(here.cwd, out)));
  expect(direct.rows()).toHaveLength(21);
  expect(converted.text()).toBe(direct.text());
  expect(readFileSync(join(here.cwd, 'plant-scenario/scenario.yaml'), 'utf8')).toContain(
    '  - { from: b.ramp, to: b.u, operations: [',
  );
  expect(here.leftovers()).toEqual([]);
});

test('writes nothing if one of the files exists', async () => {
  const here = workplace({ 'plant.ssp': SYSTEM, 'there/probe.fmu': 'mine' });
  const { code, stderr } = await cli(['convert', 'plant.ssp', 'there'], here);
  expect([code, stderr]).toEqual([2, expect.stringContaining('there/probe.fmu already exists')]);
  expect(readdirSync(join(here.cwd, 'there'))).toEqual(['probe.fmu']);
  expect(readFileSync(join(here.cwd, 'there/probe.fmu'), 'utf8')).toBe('mine');
  expect(here.leftovers()).toEqual([]);
});

test('removes what it unpacked when it is interrupted', async () => {
  const here = workplace({ 'plant.ssp': SYSTEM });
  const { child, exited } = startCli(['run', 'plant.ssp', '--stop', '100d', '--out', 'out'], here);
  await vi.waitUntil(() => existsSync(join(here.cwd, 'out/manifest.json')), { timeout: 100_000 });
  child.kill('SIGINT');
  expect((await exited).code).toBe(130);
  expect(here.leftovers()).toEqual([]);
});

test("runs an FMU's default experiment and records its outputs", async () => {
  const fmu = probe({ experiment: 'startTime="1" stopTime="2" stepSize="0.5"' });
  const { times, last, warnings } = await runFile('my.model.fmu', { 'my.model.fmu': fmu });
  expect([times, warnings]).toEqual([[1, 1.5, 2], []]);
  expect(Object.keys(last)).toEqual([
    'time',
    ...['y', 'ramp', 'nOut', 'flagOut', 'modeOut'].map((name) => `my_model.${name}`),
  ]);
  expect(last['my_model.ramp']).toBe(2);
});

test('runs an unpacked FMU without an experiment, with keys set in short or in full', async () => {
  const files = Object.entries(probeFiles({ experiment: '' })).map(([name, content]) => [
    `m/${name}`,
    content,
  ]);
  const set = { 'parameters.ramp.rate': 3, 'agents.m.parameters.bias': 4, 'time.stop': '5s' };
  const { times, last } = await runFile('m', Object.fromEntries(files), { set });
  expect(times).toHaveLength(501);
  expect(last).toMatchObject({ time: 5, 'm.ramp': 15, 'm.y': 4 });
});

test('refuses a step for a scenario, whose agents have their own', async () => {
  const { code, stderr } = await cli(['check', 'a.yaml', '--step', '1ms'], workplace({}));
  expect([code, stderr]).toEqual([2, expect.stringContaining('--set agents.NAME.step')]);
});

test('inspects an FMU that cannot run here, and keeps its text from steering the terminal', async () => {
  const xml = String(probeFiles({ unit: 'kW' })['modelDescription.xml']).replace(
    'The slope',
    'a&#x9b;2Jb&#x202e;c&#10;d',
  );
  const here = workplace({
    'm.fmu': zip({
      'modelDescription.xml': xml,
      'binaries/win32/probe.dll': 'no code',
      'binaries/\x1b[2J/a.dll': '',
    }),
  });
  const [text, json] = await Promise.all([
    cli(['inspect', 'm.fmu'], here),
    cli(['inspect', 'm.fmu', '--json'], here),
  ]);
  expect(text.stdout).toMatch(/^Exporter +By hand$/m);
  expect(text.stdout).toMatch(/^Binaries .*win32.* \(none for this machine/m);
  expect(text.stdout).toMatch(/^gain +parameter +fixed +Float64 +1 +a\uFFFD2Jb\uFFFDc d$/m);
  expect(text.stdout + json.stdout).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  const facts = JSON.parse(json.stdout);
  expect(facts).toMatchObject({ fmiVersion: '2.0', hasSources: false, defaultExperiment: { step: 1 } });
  expect(facts.interfaces).toEqual([
    {
      name: 'CoSimulation',
      identifier: 'probe',
      abilities: { canHandleVariableCommunicationStepSize: true },
    },
  ]);
  expect(facts.variables.slice(0, 2)).toMatchObject([
    { name: 'u', unit: 'kW' },
    { max: 100, description: 'a\x9b2Jb\u202ec\nd' },
  ]);
  expect(here.leftovers()).toEqual([]);
});
