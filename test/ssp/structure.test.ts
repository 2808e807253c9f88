import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ROOT } from '../support/project.js';
import {
  annotation,
  bindings,
  component,
  connections,
  connectors,
  elements,
  linear,
  mapping,
  probe,
  runFile,
  runSystem,
  ssd,
  system,
  zip,
} from './systems.js';

const SUPPRESS = 'suppressUnitConversion="true"';

test('flattens nested systems, and composes the transformations on the way', async () => {
  const inner = system(
    'plant',
    connectors('in input', 'out output'),
    elements(component('core')),
    connections(['in core.u', linear(3, 0)], 'out core.y'),
  );
  const { last, warnings } = await runSystem(
    ssd(
      elements(component('source', bindings({ bias: 5 })), inner, component('sink')) +
        connections(['source.y plant.in', linear(2, 1)], ['sink.u plant.out', linear(1, -3)]),
    ),
  );
  expect(last).toMatchObject({ time: 2, 'source.y': 5, 'plant_core.y': 33, 'sink.y': 30, 'sink.ramp': 2 });
  expect(warnings).toEqual([]);
});

test('converts units before it transforms, unless that is suppressed', async () => {
  const sinks = ['plain', 'moved', 'raw'].map((name) => component(name, '', 'kelvin.fmu'));
  const { last } = await runSystem(
    ssd(
      elements(component('a', bindings({ bias: 20 }), 'celsius.fmu'), ...sinks) +
        connections('a.y plain.u', ['a.y moved.u', linear(2, 1)], ['a.y raw.u', linear(2, 1), SUPPRESS]),
    ),
    { 'celsius.fmu': probe({ unit: 'degC' }), 'kelvin.fmu': probe({ unit: 'K' }) },
  );
  expect(last['plain.y']).toBe(293.15);
  expect(last['moved.y']).toBeCloseTo(2 * 293.15 + 1, 10);
  expect(last['raw.y']).toBe(41);
});

test('joins units that cannot be converted where conversion is suppressed', async () => {
  const parts = elements(component('a', bindings({ bias: 3 }), 'speed.fmu'), component('b', '', 'force.fmu'));
  const { last } = await runSystem(ssd(parts + connections(['a.y b.u', linear(-2, 0), SUPPRESS])), {
    'speed.fmu': probe({ unit: 'm/s' }),
    'force.fmu': probe({ unit: 'N' }),
  });
  expect(last['b.y']).toBe(-6);
});

test("takes connectors' units from the file's own definitions, even for a name with another meaning", async () => {
  const units = `<ssd:Units>
    <ssc:Unit name="C"><ssc:BaseUnit K="1" offset="273.15"/></ssc:Unit>
    <ssc:Unit name="league"><ssc:BaseUnit m="1" factor="4000"/></ssc:Unit>
    <ssc:Unit name="km"><ssc:BaseUnit/></ssc:Unit></ssd:Units>`;
  const parts = [
    component('a', connectors('y output C', 'ramp output league') + bindings({ bias: 7 })),
    component('warm', connectors('u input K')),
    component('far', connectors('u input km')),
  ];
  const { last } = await runSystem(
    ssd(
      elements(...parts) + connections('a.y warm.u', 'a.ramp far.u'),
      `${units}<ssd:DefaultExperiment stopTime="3"/>`,
    ),
  );
  expect(last).toMatchObject({ 'warm.y': 280.15, 'far.y': 4 * 2 });
});

test('maps booleans, integers and enumerations, and passes what no entry names', async () => {
  const starts = bindings({
    n: 'Integer value="4"',
    flag: 'Boolean value="true"',
    mode: 'Enumeration value="fast"',
  });
  const { last } = await runSystem(
    ssd(
      elements(component('a', starts), component('b', '', 'gears.fmu'), component('c')) +
        connections(
          ['a.nOut b.n', mapping('Integer', { 4: -40 })],
          ['a.nOut c.n', mapping('Integer', { 5: 50 })],
          ['a.flagOut b.flag', mapping('Boolean', { true: false, false: true })],
          ['b.flagOut c.flag', mapping('Boolean', { 0: 1 })],
          ['a.modeOut b.mode', mapping('Enumeration', { fast: 'high' })],
        ),
    ),
    { 'gears.fmu': probe({ modes: ['low', 'high', 'reverse'] }) },
  );
  expect(last).toMatchObject({
    'b.nOut': -40,
    'c.nOut': 4,
    'b.flagOut': 'false',
    'c.flagOut': 'true',
    'b.modeOut': 2,
  });
});

test('passes a signal through a dictionary to another level', async () => {
  const reference = (kind: string): string =>
    `<ssd:SignalDictionaryReference name="bus" dictionary="signals">${connectors(`level ${kind}`)}</ssd:SignalDictionaryReference>`;
  const inner = system('inner', elements(reference('inout'), component('b')), connections('b.u bus.level'));
  const dictionaries =
    '<ssd:SignalDictionaries><ssd:SignalDictionary name="signals"/></ssd:SignalDictionaries>';
  const { last } = await runSystem(
    ssd(
      elements(component('a', bindings({ bias: 6 })), reference('input'), inner) +
        connections('a.y bus.level') +
        dictionaries,
    ),
  );
  expect(last['inner_b.y']).toBe(6);
});

test('runs a package with encoded sources, a package inside it, and a system used twice', async () => {
  const part = zip({
    'SystemStructure.ssd': ssd(elements(component('m', bindings({ bias: 1 })))),
    'Other.ssd': ssd(elements(component('m', bindings({ bias: 2 })))),
    'probe.fmu': probe(),
  });
  const parts = [
    `<ssd:System name="first" id="twice">${elements(component('m', bindings({ bias: 3 }), 'resources/my%20pr%C3%B6be.fmu'))}</ssd:System>`,
    component('second', bindings({ 'm.bias': 4 }), '#twice'),
    component('usual', '', 'resources\\part.ssp'),
    component('other', '', 'resources/part.ssp#Other.ssd'),
  ];
  const { last } = await runFile('all.ssp', {
    'all.ssp': zip({
      'SystemStructure.ssd': ssd(elements(...parts)),
      'resources/my pröbe.fmu': probe(),
      'resources/part.ssp': part,
    }),
  });
  expect(last).toMatchObject({ 'usual_m.y': 1, 'other_m.y': 2, 'first_m.y': 3, 'second_m.y': 4 });
});

test('gives components whose names a scenario cannot have distinct ones', async () => {
  const { manifest } = await runSystem(
    ssd(elements(component('a.b'), component('a_b'), component('results'))),
  );
  expect(Object.keys(manifest().scenario.agents)).toEqual(['a_b', 'a_b_2', 'results_2']);
});

const stepsOf = ({ scenario }: { scenario: { agents: object } }): number[] =>
  Object.values(scenario.agents).map(({ step }) => step);

test("takes each step from the nearest of the tools' annotations, unless the user gives one", async () => {
  const description = ssd(
    elements(
      component('base'),
      component('osp', annotation('com.opensimulationplatform', '<osp:StepSizeHint value="1"/>')),
      component('mcx', annotation('com.avl.model.connect.ssp.component', '<mc:Component deltaTime="0.25"/>')),
      system(
        'oms',
        elements(component('m')),
        annotation(
          'org.openmodelica',
          '<oms:SimulationInformation><oms:FixedStepMaster stepSize="0.125"/></oms:SimulationInformation>',
        ),
      ),
    ),
    `<ssd:DefaultExperiment startTime="10" stopTime="11">${annotation('com.opensimulationplatform', '<osp:Algorithm><osp:FixedStepAlgorithm baseStepSize="0.5"/></osp:Algorithm>')}</ssd:DefaultExperiment>`,
  );
  const { manifest, warnings } = await runSystem(description);
  expect(stepsOf(manifest())).toEqual([0.5, 1, 0.25, 0.125]);
  expect(warnings).toEqual([]);
  expect((await runSystem(description, {}, { step: '2s', stop: 14 })).times).toEqual([10, 12, 14]);
});

test("falls back on the FMUs' own steps, and says what it chose and what it passed over", async () => {
  const { manifest, warnings, last } = await runSystem(
    ssd(
      elements(
        component('a', '', 'a.fmu'),
        component('b', annotation('org.example', '<x:Plan at="1"/>'), 'b.fmu'),
      ),
      '',
    ),
    { 'a.fmu': probe({ experiment: 'stepSize="0.5" stopTime="3"' }), 'b.fmu': probe({ experiment: '' }) },
  );
  expect([stepsOf(manifest()), last.time]).toEqual([[0.5, 0.5], 1]);
  expect(warnings).toEqual([
    expect.stringMatching(/^system.ssd:3:\d+ an annotation of type "org.example" is not applied/),
    expect.stringMatching(/ends at 1 s.*--stop/),
    expect.stringMatching(/0.5 s is used.*--step/),
  ]);
});

test('runs each component with the interface that it asks for', async () => {
  const source = pathToFileURL(join(ROOT, 'examples/bouncing-ball/ball')).href;
  const ball = (name: string): string =>
    `<ssd:Component name="${name}" implementation="${name}" source="${source}">${bindings({ g: 'Real value="200" unit="cm/s2"' })}</ssd:Component>`;
  const { last, manifest } = await runSystem(
    ssd(elements(ball('ModelExchange'), ball('CoSimulation'))),
    {},
    { stop: 0.5, step: 0.1 },
  );
  expect(manifest().scenario.agents).toMatchObject({
    ModelExchange: { interface: 'me' },
    CoSimulation: { interface: 'cs' },
  });
  expect(last['ModelExchange.h']).toBeCloseTo(1 - (2 * 0.5 ** 2) / 2, 9);
  expect(last['CoSimulation.v']).toBeCloseTo(-2 * 0.5, 9);
});
