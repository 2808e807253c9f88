import { expect, test } from 'vitest';
import {
  annotation,
  bindings,
  component,
  connections,
  connectors,
  elements,
  mapping,
  probe,
  refusalOf,
  refusalOfFile,
  ssd,
  zip,
} from './systems.js';

const PAIR = elements(component('a'), component('b'));
const one = (attributes: string): string => elements(`<ssd:Component name="a" ${attributes}/>`);

test.each<[string, string, RegExp]>([
  [
    'a component of another type',
    one('source="x" type="text/x-modelica"'),
    /^system.ssd:2:15 .*type "text\/x-modelica"/,
  ],
  ['a component without a source', one(''), /:2:15 component "a" has no source/],
  ['a source that is missing', one('source="gone.fmu"'), /:2:15 the source "gone.fmu" does not exist/],
  ['a source that is no local file', one('source="urn:example:a.fmu"'), /:2:15 .* is not a local file/],
  [
    'a source that is no FMU',
    one('source="system.ssd" type="application/x-fmu-sharedlibrary"'),
    /:2:15 component "a" cannot use system.ssd/,
  ],
  [
    'scheduled execution',
    one('source="probe.fmu" implementation="ScheduledExecution"'),
    /"ScheduledExecution" is not supported/,
  ],
  [
    'an interface that the FMU lacks',
    one('source="probe.fmu" implementation="ModelExchange"'),
    /:2:15 .*it has no ModelExchange interface/,
  ],
  [
    'a system that contains itself',
    elements(component('a', '', 'system.ssd'), component('b', '', 'system.ssd')),
    /contains itself/,
  ],
  ['a system without components', '', /:1:\d+ the system has no component/],
  ['two elements of one name', elements(component('a'), component('a')), /:3:1 two elements are named "a"/],
  ['an unknown element', PAIR + connections('aa.y b.u'), /:3:\d+ .* no element "aa". Did you mean "a"/],
  ['an unknown variable', PAIR + connections('a.rampp b.u'), /no variable "rampp". Did you mean "ramp"/],
  ['two outputs joined', PAIR + connections('a.y b.y'), /a.y and b.y both send/],
  [
    'two sources for an input',
    PAIR + connections('a.y b.u', 'a.ramp b.u'),
    /:4:1 b.u already has a source, on line 3/,
  ],
  [
    'a connection into a fixed parameter',
    PAIR + connections('a.y b.gain'),
    /b.gain cannot take its value from another FMU/,
  ],
  ['types that do not fit', PAIR + connections('a.y b.u', 'a.y b.flag'), /^system.ssd:4:1 .*carries real/],
  [
    'a mapping of reals',
    PAIR + connections(['a.y b.u', mapping('Integer', { 1: 2 })]),
    /IntegerMappingTransformation cannot take "y"/,
  ],
  [
    'a mapping to an unknown item',
    PAIR + connections(['a.modeOut b.mode', mapping('Enumeration', { off: 'fats' })]),
    /no item "fats". Did you mean "fast"/,
  ],
  ['array indices', PAIR + connections(['a.y b.u', '', 'endIndices="0"']), /"endIndices" is not supported/],
  [
    "OpenMCx's slices",
    PAIR +
      connections([
        'a.y b.u',
        annotation('com.avl.model.connect.ssp.connection', '<mc:End startIndex="1"/>'),
      ]),
    /OpenMCx's "startIndex"/,
  ],
  [
    'units that do not match',
    elements(component('a', connectors('y output m')), component('b', connectors('u input s'))) +
      connections('a.y b.u'),
    /"m" cannot be converted to "s".*suppressUnitConversion/,
  ],
  [
    'a decimal comma',
    elements(component('a', bindings({ bias: 'Real value="1,5"' }))),
    /'1,5' is not a number/,
  ],
  [
    'a value out of range',
    elements(component('a', bindings({ bias: 1, gain: 101 }))),
    /^system.ssd:3:1 .*"gain" must be at most 100/,
  ],
  [
    'parameters in another format',
    elements(component('a', bindings('<ssd:ParameterBinding type="text/csv" source="a.csv"/>'))),
    /type "text\/csv" is not supported/,
  ],
  ['bad XML', '\n<ssd:Elements>', /^system.ssd:3:\d+ bad XML/],
])('refuses %s', async (_, body, reason) => {
  expect(await refusalOf(ssd(body))).toMatch(reason);
});

test('lists every problem in one reading, and none that only follows from another', async () => {
  const refusal = await refusalOf(
    ssd(elements(component('a', '', 'gone.fmu'), component('b')) + connections('a.y b.u', 'b.y b.nothing')),
  );
  expect(refusal.split('\n').map((line) => line.split(':')[1])).toEqual(['2', '4']);
});

test.each<[string, Uint8Array | string, RegExp]>([
  ['is no archive', 'text', /^a.ssp cannot be unpacked/],
  ['has no description', zip({ 'Other.ssd': ssd(PAIR) }), /^a.ssp has no SystemStructure.ssd/],
  [
    'has an entry that leaves its folder',
    zip({ 'SystemStructure.ssd': ssd(PAIR), '../probe.fmu': probe() }),
    /^a.ssp cannot be unpacked/,
  ],
  [
    'names a file outside itself',
    zip({ 'SystemStructure.ssd': ssd(one('source="%2E%2E/probe.fmu"')) }),
    /^a.ssp\/SystemStructure.ssd:2:15 .* outside the package/,
  ],
  [
    'defines entities',
    zip({ 'SystemStructure.ssd': `<!DOCTYPE a [<!ENTITY e "x">]>${ssd(PAIR)}` }),
    /entities/,
  ],
  [
    'is of a later version',
    zip({ 'SystemStructure.ssd': ssd(PAIR).replace('2.0', '3.0') }),
    /SSP 3.0 is not supported/,
  ],
])('refuses a package that %s', async (_, content, reason) => {
  expect(await refusalOfFile('a.ssp', { 'a.ssp': content })).toMatch(reason);
});
