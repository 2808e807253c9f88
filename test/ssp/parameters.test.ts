import { expect, test } from 'vitest';
import {
  bindings,
  component,
  connections,
  connectors,
  elements,
  linear,
  mapping,
  parameterSet,
  probe,
  probeFiles,
  runSystem,
  ssd,
  system,
  zip,
} from './systems.js';

test('lets higher levels win, and at one level the later binding', async () => {
  const own = bindings({ bias: 1 }, { bias: 2, 'ramp.rate': 4 });
  const inner = system(
    'sub',
    bindings({ 'b.bias': 3, 'c.bias': 3 }),
    elements(component('a', own), component('b', own), component('c', own)),
  );
  const { last } = await runSystem(
    ssd(bindings({ 'sub.c.bias': 5, 'sub.c.ramp.rate': 10 }) + elements(inner)),
  );
  expect(last).toMatchObject({ 'sub_a.y': 2, 'sub_b.y': 3, 'sub_c.y': 5, 'sub_b.ramp': 8, 'sub_c.ramp': 20 });
});

test("brings a system's parameter to the components that it is connected to", async () => {
  const inner = system(
    'sub',
    connectors('length parameter km', 'in input'),
    bindings({ length: 1, in: 7 }),
    elements(component('a', bindings({ bias: 9 }), 'metres.fmu'), component('b')),
    connections(['length a.bias', linear(2, 1)], 'in b.u'),
  );
  const { last } = await runSystem(ssd(bindings({ 'sub.length': 3 }) + elements(inner)), {
    'metres.fmu': probe({ unit: 'm' }),
  });
  expect(last).toMatchObject({ 'sub_a.y': 6001, 'sub_b.y': 7 });
});

test('applies a prefix, then a mapping with its units and transformations, and only what is mapped', async () => {
  const values = parameterSet(
    {
      size: 'Real value="2" unit="span"',
      count: 'Int32 value="3"',
      speed: 'Enumeration value="quick"',
      gain: 50,
    },
    '<ssv:Units><ssc:Unit name="span"><ssc:BaseUnit m="1" factor="0.25"/></ssc:Unit></ssv:Units>',
  );
  const entries = `<ssm:ParameterMapping version="1.0">
    <ssm:MappingEntry source="set.size" target="a.bias">${linear(10, 1)}</ssm:MappingEntry>
    <ssm:MappingEntry source="set.size" target="b.bias" suppressUnitConversion="true"/>
    <ssm:MappingEntry source="set.count" target="a.n">${mapping('Integer', { 3: 30 })}</ssm:MappingEntry>
    <ssm:MappingEntry source="set.speed" target="a.mode">${mapping('Enumeration', { quick: 'fast' })}</ssm:MappingEntry>
  </ssm:ParameterMapping>`;
  const binding =
    '<ssd:ParameterBinding source="values.ssv" prefix="set."><ssd:ParameterMapping source="names.ssm"/></ssd:ParameterBinding>';
  const { last, warnings } = await runSystem(
    ssd(bindings(binding) + elements(component('a'), component('b'))),
    {
      'probe.fmu': probe({ unit: 'm' }),
      'values.ssv': values,
      'names.ssm': entries,
    },
  );
  expect(last).toMatchObject({ 'a.y': 6, 'b.y': 2, 'a.nOut': 30, 'a.modeOut': 3 });
  expect(warnings).toEqual([]);
});

test('reads a set from inside the FMU, and lets --set outrank every binding', async () => {
  const binding = bindings('<ssd:ParameterBinding source="extra/usual.ssv" sourceBase="component"/>');
  const fmu = zip({ ...probeFiles(), 'extra/usual.ssv': parameterSet({ bias: 8, 'ramp.rate': 2 }) });
  const { last } = await runSystem(
    ssd(elements(component('a', binding))),
    { 'probe.fmu': fmu },
    { set: { 'agents.a.parameters.ramp.rate': 3 } },
  );
  expect(last).toMatchObject({ 'a.y': 8, 'a.ramp': 6 });
});

test('warns of values that reach nothing, and of variables that cannot be set', async () => {
  const { last, warnings } = await runSystem(
    ssd(elements(component('a', bindings({ bais: 1, y: 2, bias: 3 })))),
  );
  expect(last['a.y']).toBe(3);
  expect(warnings).toEqual([
    expect.stringMatching(/^system.ssd:2:\d+ "a" has nothing named "bais"/),
    expect.stringMatching(/^system.ssd:3:1 "y" of "a" cannot be set/),
  ]);
});

test.each([
  ['UTF-16', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['a byte-order mark and CR LF', (text: string) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
])('reads files saved with %s, and counts their lines', async (_, save) => {
  const binding = bindings('<ssd:ParameterBinding source="größe.ssv"/>');
  const { last, warnings } = await runSystem('', {
    'system.ssd': save(ssd(`<!-- <not> a\n<tag/> -->${elements(component('a', binding))}`)),
    'größe.ssv': save(parameterSet({ bias: 4, y: 1 })),
  });
  expect(last['a.y']).toBe(4);
  expect(warnings).toEqual([expect.stringMatching(/^größe.ssv:2:1 /)]);
});
