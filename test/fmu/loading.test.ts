import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import {
  asArchive,
  asFolder,
  binaryFmu,
  compiled,
  type Files,
  libraryPath,
  scratchFolder,
  sourceFmu,
} from './fmu-files.js';
import { OUTPUT, VERSIONS } from './models.js';
import { Rig, refusals } from './rig.js';

afterEach(() => vi.unstubAllEnvs());

const edited = (edit: (xml: string) => string): string => asFolder(sourceFmu('block', 2, { edit }));

describe.each(VERSIONS)('an FMI %i FMU', (version) => {
  it.each([
    ['binary', binaryFmu],
    ['source', sourceFmu],
  ])('in a %s archive finds its resources, libm and its own functions', async (_, make) => {
    const rig = await Rig.open(asArchive({ ...make('guest', version), 'resources/data/number.txt': '0.5' }));
    expect(await rig.start(['resource', 'cosine', 'own'])).toEqual({
      resource: 0.5,
      cosine: expect.closeTo(Math.cos(0.5), 14),
      own: 12_345,
    });
  });

  it('is refused with its own reason when it will not instantiate', async () => {
    const files = sourceFmu('echo', version, { edit: (xml) => xml.replace('="echo">', '="other">') });
    expect(await refusals(asFolder(files))).toEqual([
      expect.stringMatching(/^path: .*refused.*\n +wrong token$/),
    ]);
  });
});

describe('an archive', () => {
  it('may have backslashes and a leading dot in its names, and keeps execute bits', async () => {
    const entries = Object.entries(sourceFmu('block', 2));
    const files = Object.fromEntries(
      entries.map(([name, content]) => [`./${name.replace('/', '\\')}`, content]),
    );
    const rig = await Rig.open(
      asArchive(files, { 'resources/tool': [Buffer.from('x'), { os: 3, attrs: 0o755 << 16 }] }),
    );
    expect(await rig.start(['x'])).toEqual({ x: 1 });
    const [unpacked] = readdirSync(rig.temporaryFolder).filter((name) => name.startsWith('fmu-'));
    expect(statSync(join(rig.temporaryFolder, unpacked, 'resources/tool')).mode & 0o100).toBe(0o100);
  });

  it.each(['../outside', 'sources\\..\\..\\outside'])('is refused for the entry %s', async (name) => {
    expect(await refusals(asArchive({ ...sourceFmu('block', 2), [name]: 'x' }))).toEqual([
      expect.stringMatching(/^path: .*cannot be unpacked: invalid relative path/),
    ]);
  });

  it('is refused when it is missing, not a zip, or not an FMU', async () => {
    const folder = asFolder({ 'text.fmu': 'not a zip archive at all, only some text' });
    expect(await refusals(join(folder, 'absent.fmu'))).toEqual([
      expect.stringMatching(/^path: .*there is nothing at/),
    ]);
    expect(await refusals(join(folder, 'text.fmu'))).toEqual([
      expect.stringMatching(/^path: .*cannot be unpacked/),
    ]);
    expect(await refusals(asArchive({ 'readme.txt': '' }))).toEqual([
      expect.stringMatching(/no modelDescription.xml/),
    ]);
  });
});

describe('a model description', () => {
  const source = sourceFmu('block', 2, { variables: [{ name: 'x', role: OUTPUT, typed: 'unit="µm"' }] });
  const xml = source['modelDescription.xml'] as string;

  it.each([
    ['UTF-8 with a byte-order mark', Buffer.from(`\uFEFF${xml}`), []],
    ['UTF-16', Buffer.from(`\uFEFF${xml.replace('UTF-8', 'UTF-16')}`, 'utf16le'), []],
    ['ISO 8859-1', Buffer.from(xml.replace('UTF-8', 'ISO-8859-1'), 'latin1'), []],
    [
      'ISO 8859-1 that claims to be UTF-8',
      Buffer.from(xml, 'latin1'),
      [/^warn: modelDescription.xml:9:\d+ /],
    ],
  ])('is read as %s', async (_, bytes, warnings) => {
    const rig = await Rig.open(asFolder({ ...source, 'modelDescription.xml': bytes }));
    expect(rig.artifact.outputs[0].unit).toBe('µm');
    expect(rig.log).toEqual(warnings.map((pattern) => expect.stringMatching(pattern)));
  });

  it.each([
    ['is cut short', /<\/ModelVariables>.*/s, '', /not well formed: modelDescription.xml:\d+:\d+/],
    [
      'uses an entity',
      /<fmiModelDescription/,
      '<!DOCTYPE a [<!ENTITY e "x">]>$& a="&e;"',
      /modelDescription.xml defines entities/,
    ],
    ['is of FMI 4', /fmiVersion="2.0"/, 'fmiVersion="4.0"', /FMI version is 4.0. Export it as FMI 2 or 3/],
    [
      'has only scheduled execution',
      /CoSimulation/g,
      'ScheduledExecution',
      /does not run scheduled execution/,
    ],
    ['has a bad reference', /valueReference="0"/, 'valueReference="-1"', /"u" has no valid valueReference/],
  ])('is refused when it %s', async (_, pattern, replacement, reason) => {
    expect(await refusals(edited((text) => text.replace(pattern, replacement)))).toEqual([
      expect.stringMatching(reason),
    ]);
  });

  it('must propose a step unless the scenario gives one', async () => {
    const path = edited((text) => text.replace('stepSize="1"', ''));
    expect(await refusals(path)).toEqual([expect.stringMatching(/^step: "step" is missing/)]);
    expect(await refusals(path, { step: '1ms' })).toEqual([]);
  });

  it('must allow variable steps for exact inputs', async () => {
    const path = asFolder(sourceFmu('block', 2, { fixedSteps: true }));
    expect(await refusals(path, { inputs: 'exact' })).toEqual([
      expect.stringMatching(/^inputs: exact inputs need/),
    ]);
  });
});

describe('a library', () => {
  const renamed = (files: Files, to: string): Files => ({
    'modelDescription.xml': files['modelDescription.xml'],
    [to]: files[libraryPath('block')],
  });

  it('is accepted under another name, with a warning', async () => {
    const rig = await Rig.open(asFolder(renamed(binaryFmu('block', 3), libraryPath('other'))));
    expect(await rig.start(['x'])).toEqual({ x: 1 });
    expect(rig.log).toEqual([expect.stringMatching(/^warn: .*Its only library, other/)]);
  });

  it('for another platform is refused, along with the other faults', async () => {
    const description = sourceFmu('block', 2)['modelDescription.xml'];
    const path = asFolder({ 'modelDescription.xml': description, 'binaries/win32/block.dll': '' });
    expect(await refusals(path, { parameters: { gain: 99 } })).toEqual([
      expect.stringMatching(/^path: .*\(it has binaries for win32\) and lists no sources/),
      expect.stringMatching(/^parameters.gain: /),
    ]);
  });

  it('is not said to exist for a platform whose folder holds none', async () => {
    const description = sourceFmu('block', 2)['modelDescription.xml'];
    const files = { 'binaries/win32/block.dll': '', 'binaries/linux32/readme.txt': '' };
    expect(await refusals(asFolder({ 'modelDescription.xml': description, ...files }))).toEqual([
      expect.stringContaining('(it has binaries for win32)'),
    ]);
  });

  it("that needs something missing is refused with the loader's message", async () => {
    expect(await refusals(asFolder(binaryFmu('guest', 2, ['-Dfclose=absent_function'])))).toEqual([
      expect.stringMatching(/^path: .*guest\.\w+ does not load: .*absent_function/),
    ]);
  });

  it('that needs a missing system library is refused with its name', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'libabsent.so'), compiled('old'));
    const files = binaryFmu('block', 2, [`-L${folder}`, '-Wl,--no-as-needed', '-labsent']);
    rmSync(join(folder, 'libabsent.so'));
    expect(await refusals(asFolder(files))).toEqual([
      expect.stringMatching(/block\.\w+ does not load: libabsent.so: .*Install what it needs/),
    ]);
  });

  it('must export the functions that every run needs, and no others', async () => {
    const { 'modelDescription.xml': fmi3 } = sourceFmu('block', 3);
    expect(await refusals(asFolder({ ...binaryFmu('block', 2), 'modelDescription.xml': fmi3 }))).toEqual([
      expect.stringMatching(/^path: .*does not export fmi3InstantiateCoSimulation, .*fmi3DoStep/),
    ]);
    const variables = [{ name: 'label', type: 'String', role: OUTPUT }];
    const rig = await Rig.open(asFolder(sourceFmu('block', 3, { variables })));
    await expect(rig.start(['label'])).rejects.toThrow('does not export fmi3GetString');
  });

  it("may put the model's name before its functions", async () => {
    const rig = await Rig.open(asFolder(binaryFmu('block', 2, ['-Dfmi2DoStep=block_fmi2DoStep'])));
    await rig.start(['steps']);
    expect(await rig.step()).toEqual({ steps: 1 });
  });

  it('needs no compiler', async () => {
    const path = asArchive(binaryFmu('talker', 2));
    vi.stubEnv('CC', join(scratchFolder(), 'absent'));
    expect(await refusals(path)).toEqual([]);
    expect(await refusals(asFolder(sourceFmu('talker', 2)))).toEqual([
      expect.stringMatching(/Correct or unset CC/),
    ]);
  });
});

describe('sources', () => {
  it('are built under another name if that is the only one, with a warning', async () => {
    const files = sourceFmu('block', 3);
    const build = (files['sources/buildDescription.xml'] as string).replaceAll('"block"', '"other"');
    const rig = await Rig.open(asFolder({ ...files, 'sources/buildDescription.xml': build }));
    expect(await rig.start(['x'])).toEqual({ x: 1 });
    expect(rig.log).toEqual([expect.stringMatching(/^warn: .*Its only model, "other", is built/)]);
  });

  it('are compiled once, and again when they change', async () => {
    const cache = scratchFolder();
    vi.stubEnv('CONSORT_CACHE', cache);
    const files = sourceFmu('block', 2);
    await Rig.open(asFolder(files));
    await Rig.open(asArchive(files));
    expect(readdirSync(join(cache, 'fmu'))).toHaveLength(1);

    const changed = (files['sources/model.c'] as string).replace('fmu->v[X] = 1', 'fmu->v[X] = 2');
    const rig = await Rig.open(asFolder({ ...files, 'sources/model.c': changed }));
    expect(await rig.start(['x'])).toEqual({ x: 2 });
  });

  it("that do not compile are refused with the compiler's message", async () => {
    const path = asFolder({ ...sourceFmu('block', 2), 'sources/model.c': '\nint broken = ;' });
    expect(await refusals(path)).toEqual([
      expect.stringMatching(/^path: .*do not compile:\n.*model\.c:2:\d+: error/),
    ]);
  });
});
