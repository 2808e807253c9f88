import type { Value } from 'consort/adapter';
import { describe, expect, it } from 'vitest';
import { asFolder, sourceFmu } from './fmu-files.js';
import { ECHO_TYPES, FIXED, INPUT, OUTPUT, VERSIONS } from './models.js';
import { Rig, refusals } from './rig.js';

const SAMPLES: Record<string, [Value, Value]> = {
  Float32: [0.15625, -(2 ** 100)],
  Float64: [0.1, -1e300],
  Int8: [-128, 127],
  UInt8: [0, 255],
  Int16: [-32_768, 32_767],
  UInt16: [1, 65_535],
  Int32: [-(2 ** 31), 2 ** 31 - 1],
  UInt32: [2, 2 ** 32 - 1],
  Int64: [-(2n ** 63n), Number.MAX_SAFE_INTEGER],
  UInt64: [3, 2n ** 64n - 1n],
  Boolean: [false, true],
  String: ['', 'Grüße %s 😀'],
  Binary: [new Uint8Array(), Uint8Array.of(0, 255, 0, 7)],
};

describe.each(VERSIONS)('the values of an FMI %i FMU', (version) => {
  const echo = (): string => asFolder(sourceFmu('echo', version));

  it('cross in both directions unchanged, for every scalar type', async () => {
    const pairs = (first: 0 | 1): Record<string, Value> =>
      Object.fromEntries(
        ECHO_TYPES[version].flatMap((type) => [
          [`${type}.a`, SAMPLES[type][first]],
          [`${type}.b`, SAMPLES[type][1 - first]],
        ]),
      );
    const rig = await Rig.open(echo());
    await rig.start(Object.keys(pairs(0)), Object.keys(pairs(0)));
    expect(await rig.step(pairs(0))).toEqual(pairs(0));
    expect(await rig.step(pairs(1))).toEqual(pairs(1));
  });

  it('are set and read in the order FMI demands, in one call per type, and only when in use', async () => {
    const parameters = { 'Float64.fixed': 2, 'Boolean.a': true };
    const rig = await Rig.open(echo(), { parameters, debugLog: true, tolerance: 1e-4, settle: false });
    await rig.start(['Float64.a', 'Float64.b'], ['Float64.a', 'Float64.b', 'String.a']);
    await rig.step({ 'Float64.a': 1, 'Float64.b': 2 });
    expect(await rig.step({ 'Float64.b': 3 })).toEqual({ 'Float64.a': 1, 'Float64.b': 3 });
    await rig.step();
    await rig.artifact.close?.(true);
    await rig.artifact.close?.(true);
    expect(rig.log.map((line) => line.replace('info: ', '').replace(/Real|Float64/, ''))).toEqual([
      ...[
        'Set 1',
        'tolerance 0.0001',
        'EnterInitializationMode',
        'SetBoolean 1',
        'ExitInitializationMode',
        'Get 2',
      ],
      ...['Set 2', 'DoStep', 'Get 2'],
      ...['Set 1', 'DoStep', 'Get 2'],
      ...['DoStep', 'Get 2'],
      ...['Terminate', 'FreeInstance'],
    ]);
  });

  it('keep their start value while a coupled input has had none', async () => {
    const rig = await Rig.open(echo(), { parameters: { Float64: { a: 4 } } });
    await rig.start(['Float64.out'], ['Float64.a', 'Float64.b']);
    expect(await rig.step({ 'Float64.b': 1 })).toEqual({ 'Float64.out': 4 });
  });

  it('are refused when the C type cannot hold them', async () => {
    const rig = await Rig.open(echo());
    await rig.start([], ['Int32.a']);
    await expect(rig.step({ 'Int32.a': 2 ** 31 })).rejects.toThrow(
      'cannot set "Int32.a": 2147483648 does not fit Int32 (-2147483648 to 2147483647).',
    );
  });

  it('are shared by aliases, with a warning when two are coupled', async () => {
    const variables = ['first', 'second'].map((name) => ({ name, reference: 0, role: INPUT }));
    const rig = await Rig.open(asFolder(sourceFmu('echo', version, { variables })));
    await rig.start(['first', 'second'], ['first', 'second']);
    expect(await rig.step({ second: 1, first: 2 })).toEqual({ first: 2, second: 2 });
    expect(rig.log).toEqual([expect.stringContaining('warn: "first" and "second" are one variable')]);
  });

  it('take the units that the scenario gives in place of their own', async () => {
    const variables = ['a', 'b', 'c'].map((name) => ({ name, role: OUTPUT, typed: 'unit="metres"' }));
    const path = asFolder(sourceFmu('block', 2, { variables }));
    const { artifact } = await Rig.open(path, { units: { a: 'm', b: null } });
    expect(artifact.outputs.map(({ unit }) => unit)).toEqual(['m', undefined, 'metres']);
    expect(await refusals(path, { units: { aa: 'm' } })).toEqual([
      expect.stringMatching(/^units.aa: .*Did you mean "a"/),
    ]);
  });

  it('carry their units, also through a declared type', async () => {
    const rise = 'unit="degF" relativeQuantity="true"';
    const declared =
      version === 2
        ? `<SimpleType name="Rise"><Real ${rise}/></SimpleType>`
        : `<Float64Type name="Rise" ${rise}/>`;
    const units = '<Unit name="degF"><BaseUnit K="1" factor="0.5" offset="255"/></Unit>';
    const files = sourceFmu('echo', version, {
      variables: [
        { name: 'rise', role: INPUT, typed: 'declaredType="Rise"' },
        { name: 'speed', role: OUTPUT, typed: 'unit="m/s"' },
        { name: 'on', type: 'Boolean', role: FIXED },
      ],
      edit: (xml) =>
        xml.replace('<TypeDefinitions>', `<UnitDefinitions>${units}</UnitDefinitions>$&${declared}`),
    });
    const { inputs, outputs } = (await Rig.open(asFolder(files))).artifact;
    const unitDefinition = { exponents: { K: 1 }, factor: 0.5, offset: 255 };
    expect(inputs).toEqual([
      { name: 'rise', type: 'real', kind: 'signal', unit: 'degF', unitDefinition, relative: true },
    ]);
    expect(outputs).toEqual([
      inputs[0],
      { name: 'speed', type: 'real', kind: 'signal', unit: 'm/s' },
      { name: 'on', type: 'boolean', kind: 'signal' },
    ]);
  });

  it('are checked as parameters, with every fault listed at once', async () => {
    const parameters = { gian: 1, gain: 11, bias: 'high', y: 0, x: 2, u: 3 };
    expect(await refusals(asFolder(sourceFmu('block', version)), { parameters })).toEqual([
      'parameters.gian: the FMU has no parameter "gian". Did you mean "gain"?',
      'parameters.gain: "gain" must be at most 10, not 11.',
      `parameters.bias: "bias" must be a number, not 'high'.`,
      'parameters.y: "y" cannot be set: the FMU calculates it. Remove it.',
    ]);
  });

  it('take an enumeration by name or by number', async () => {
    const variables = ['a', 'b'].map((name) => ({
      name,
      type: 'Enumeration',
      role: FIXED,
      typed: 'declaredType="Fault"',
    }));
    const path = asFolder(sourceFmu('echo', version, { variables }));
    const rig = await Rig.open(path, { parameters: { a: 'discard', b: 4 } });
    expect(await rig.start(['a', 'b'])).toEqual({ a: 2, b: 4 });
    expect(await refusals(path, { parameters: { a: 'discrad', b: 70 } })).toEqual([
      `parameters.a: "a" cannot be 'discrad'. Did you mean "discard"?`,
      expect.stringContaining('parameters.b: "b" cannot be 70. Choose from "none", "warning"'),
    ]);
  });
});

describe('FMI 3', () => {
  it('takes 64-bit parameters as digits and binary ones as hexadecimal', async () => {
    const parameters = { 'UInt64.fixed': '18446744073709551615', 'Binary.fixed': '00fF' };
    const rig = await Rig.open(asFolder(sourceFmu('echo', 3)), { parameters });
    expect(await rig.start(Object.keys(parameters))).toEqual({
      'UInt64.fixed': 2n ** 64n - 1n,
      'Binary.fixed': Uint8Array.of(0, 255),
    });
  });

  it('refuses parameters that would lose digits or overflow', async () => {
    const parameters = { Int64: { a: 2 ** 60 }, UInt8: { a: 256, b: 1.5, out: 1 }, Float32: { a: 1e39 } };
    expect(await refusals(asFolder(sourceFmu('echo', 3)), { parameters })).toEqual([
      expect.stringContaining('"Int64.a" is too large to be exact as a number. Write its digits in quotes.'),
      'parameters.UInt8.a: "UInt8.a" must be at most 255, not 256.',
      'parameters.UInt8.b: "UInt8.b" must be a whole number, not 1.5.',
      expect.stringContaining('it is an alias. Set "UInt8.a" instead.'),
      expect.stringContaining('"Float32.a" must be at most 3.40282'),
    ]);
  });

  it('gives aliases a port', async () => {
    const added = `<Float64 name="u" valueReference="0" causality="input"><Alias name="also"/></Float64>`;
    const edit = (xml: string): string => xml.replace('<ModelVariables>', `$&${added}`);
    const rig = await Rig.open(asFolder(sourceFmu('echo', 3, { variables: [], edit })));
    expect(await rig.start(['also'], ['u'])).toEqual({ also: 0 });
    expect(await rig.step({ u: 5 })).toEqual({ also: 5 });
  });
});
