import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { asFolder, SAVES_STATE, sourceFmu } from './fmu-files.js';
import { FAULTS, VERSIONS } from './models.js';
import { Rig } from './rig.js';

const COMPLAINT = 'valve #7 stuck at 2.00 s, see steps';

describe.each(VERSIONS)('a step of an FMI %i FMU', (version) => {
  /** An FMU whose next step has this fault. */
  async function onTheBrink(fault: string, keys: object = {}): Promise<Rig> {
    const path = asFolder(sourceFmu('faulty', version));
    const rig = await Rig.open(path, { parameters: { fault: FAULTS.indexOf(fault) }, ...keys });
    await rig.start(['steps']);
    await rig.step();
    await rig.step();
    return rig;
  }

  it.each([
    ['error', 'Error'],
    ['fatal', 'Fatal'],
  ])("that returns %s fails with the FMU's formatted log", async (fault, status) => {
    await expect((await onTheBrink(fault)).step()).rejects.toThrow(
      `the FMU's fmi${version}DoStep from 2 s by 1 s returned ${status}. Its last messages:\n    ${COMPLAINT}`,
    );
  });

  it('that is discarded fails with the time reached', async () => {
    await expect((await onTheBrink('discard')).step()).rejects.toThrow(
      `gave up fmi${version}DoStep from 2 s by 1 s at 2 s. Try a smaller "step".`,
    );
  });

  it('that is discarded is retried in parts', async () => {
    const rig = await Rig.open(asFolder(sourceFmu('picky', version, { abilities: SAVES_STATE })));
    await rig.start(['x']);
    expect([await rig.step(), await rig.step()]).toEqual([{ x: 1 }, { x: 2 }]);
  });

  it('that is discarded at any length fails after the retries', async () => {
    const path = asFolder(sourceFmu('picky', version, { abilities: SAVES_STATE }));
    const rig = await Rig.open(path, { parameters: { longest: 0 } });
    await rig.start(['x']);
    await expect(rig.step()).rejects.toThrow(/gave up .* by 1 s.* A step of 0.0009765625 s did not help/);
  });

  it('that asks to end gives its last outputs and is the last', async () => {
    const rig = await onTheBrink('end');
    expect(await rig.step()).toEqual({ steps: 3 });
    expect(await rig.artifact.getNextEventTime()).toBe(Infinity);
    expect(rig.log).toEqual([expect.stringContaining('info: the FMU asked to end at 3 s.')]);
  });

  it('that warns goes on, and endless warnings are cut short', async () => {
    const rig = await onTheBrink('warning');
    for (let step = 3; step <= 200; step++) expect(await rig.step()).toEqual({ steps: step });
    expect(rig.log[0]).toBe(`warn: ${COMPLAINT}`);
    expect(rig.log.slice(100)).toEqual([expect.stringContaining('further warnings')]);
  });

  it('is logged only with debugLog', async () => {
    expect((await onTheBrink('none')).log).toEqual([]);
    expect((await onTheBrink('none', { debugLog: true })).log).toEqual([
      'info: stepping from 0',
      'info: stepping from 1',
    ]);
  });
});

it('does not retry an FMI 2 step with "rollback: false"', async () => {
  const rig = await Rig.open(asFolder(sourceFmu('picky', 2, { abilities: SAVES_STATE })), {
    rollback: false,
  });
  await rig.start(['x']);
  await expect(rig.step()).rejects.toThrow(
    'gave up fmi2DoStep from 0 s by 1 s at 0 s. Try a smaller "step". It',
  );
});

it.each(VERSIONS)('keeps the callbacks of an FMI %i FMU through garbage collection', async (version) => {
  setFlagsFromString('--expose-gc');
  const rig = await Rig.open(asFolder(sourceFmu('echo', version)), { debugLog: true });
  await rig.start([]);
  runInNewContext('gc')();
  await rig.step();
  expect(rig.log.at(-1)).toBe('info: DoStep');
});

it("formats the arguments of FMI 2's variadic logger", async () => {
  const rig = await Rig.open(asFolder(sourceFmu('talker', 2)));
  await rig.start([]);
  await rig.step();
  expect(rig.log).toEqual([
    'warn: µs|  -42|7   |-9007199254740993|ff|z|3.14|1.500000e+03|100%',
    'warn: 1.5 2.5 3.5 4.5 5.5 6 7.5 8.5 9.5 10.5 eleven 12.5 -13',
    'warn: 5% slower, 1 then %Lf then %s',
  ]);
});

it.each(VERSIONS)('frees an FMI %i instance that never ran without terminating it', async (version) => {
  const rig = await Rig.open(asFolder(sourceFmu('echo', version)), { debugLog: true });
  await rig.artifact.close?.(false);
  expect(rig.log).toEqual(['info: FreeInstance']);
});
