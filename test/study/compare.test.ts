import { join } from 'node:path';
import { compare } from 'consort';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cli, project } from '../support/project.js';
import { at, events, recorded } from './folders.js';

const signal = (values, options?) => recorded({ 'a.y': at(values) }, options);
const ramp = (steps, stop = 10) =>
  Array.from({ length: steps + 1 }, (_, k) => [(k * stop) / steps, (k * stop) / steps]);
const reference = (content) => join(project({ 'reference.csv': content }), 'reference.csv');
const isSame = async (a, b, options?) => (await compare(a, b, options)).isSame;

const EVERY_TYPE = {
  'a.real': [...at({ 0: Number.NaN, 1: -Infinity, 2: 5 }), [2, 1e-7]],
  'a.big': { type: 'integer', points: at({ 1: 2n ** 60n + 1n }) },
  'a.on': { type: 'boolean', points: at({ 0: true, 3: false }) },
  'a.text': { type: 'string', points: at({ 1: '=1+1', 2: '', 3: ' two\r\nlines, "quoted"' }) },
  'a.bytes': { type: 'bytes', points: at({ 0: new Uint8Array([0x12, 0x34]) }) },
  'a.list[x]': { type: 'real[]', points: at({ 0: [1, Number.NaN] }) },
  'a.any': events([...at({ 4: { kw: 1.5 }, 5: '12', 6: null }), [6, 'again']]),
};

describe('two runs', () => {
  it('are the same in different formats and under different observers, with NaN equal to NaN', async () => {
    const other = recorded(EVERY_TYPE, { format: 'jsonl', observer: 'log' });
    const { ports, ...rest } = await compare(recorded(EVERY_TYPE), other);
    expect(rest).toEqual({ isSame: true, span: { from: 0, to: 10 }, gaps: [], notes: [] });
    expect(ports).toHaveLength(7);
  });

  it('give the first difference, and the largest of each port', async () => {
    const { earliest, ports } = await compare(
      recorded({ 'a.x': at({ 0: 1 }), 'a.y': at({ 0: 1, 2: 2, 5: 9 }) }),
      recorded({ 'a.x': at({ 0: 1, 3: 1.5 }), 'a.y': at({ 0: 1, 1: 1, 6: 9 }) }),
    );
    expect(earliest).toMatchObject({ port: 'a.y', first: { time: 2, a: 2, b: 1 } });
    expect(ports.map(({ largest }) => largest)).toEqual([
      { time: 3, a: 1, b: 1.5, size: 0.5 },
      { time: 5, a: 9, b: 1, size: 8 },
    ]);
  });

  it.each([
    [100, 101, { absolute: 1 }, true],
    [100, 101, { absolute: 0.9 }, false],
    [100, 101, { relative: 0.01 }, true],
    [100, 101, { relative: 0.005, absolute: 0.5 }, true],
    [100, 101, { relative: 0.005 }, false],
    [1, Number.NaN, { absolute: 1e9 }, false],
    [1, Infinity, { relative: 1 }, false],
    [2n ** 60n, 2n ** 60n + 1n, {}, false],
    [{ v: [1, 2] }, { v: [1, 2.5] }, { absolute: 0.5 }, true],
    [{ v: 1 }, { w: 1 }, { absolute: 9 }, false],
    [[1], [1, 2], { absolute: 9 }, false],
  ])('with %o and %o under %o agree: %s', async (a, b, options, expected) => {
    const type = { number: 'real', bigint: 'integer' }[typeof a] ?? 'any';
    const [one, other] = [a, b].map((value) => recorded({ 'a.y': { type, points: [[0, value]] } }));
    expect(await isSame(one, other, options)).toBe(expected);
  });

  it('on two grids differ by a coarse step less a fine one, over several stretches of a file', async () => {
    const [coarse, fine] = [10, 20_000].map((steps) => recorded({ 'a.y': ramp(steps) }));
    expect((await compare(coarse, fine)).ports[0].largest.size).toBeCloseTo(1 - 1 / 2000, 9);
    expect(await isSame(coarse, recorded({ 'a.y': ramp(100) }), { timeTolerance: '1s' })).toBe(true);
  });

  it('agree within a tolerance in time exactly when a search of every moment says so', async () => {
    const levels = fc.array(fc.nat(1), { minLength: 9, maxLength: 9 });
    const property = fc.asyncProperty(levels, levels, fc.nat(3), async (a, b, reach) => {
      const finds = (own, other) =>
        own.every((level, time) => other.slice(Math.max(0, time - reach), time + reach + 1).includes(level));
      const [one, other] = [a, b].map((values) => signal(values, { stop: 8 }));
      expect(await isSame(one, other, { timeTolerance: reach })).toBe(finds(a, b) && finds(b, a));
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('have their events compared one by one', async () => {
    const run = (...times) => recorded({ 'a.e': events(times.map((time) => [time, 'ping'])) });
    const { earliest } = await compare(run(1, 2, 2, 3), run(1, 2, 3));
    expect(earliest.first).toEqual({ time: 2, a: 'ping', b: undefined, size: Infinity });
    expect(await isSame(run(0.2), run(0.3), { timeTolerance: 0.1 })).toBe(true);
    expect(await isSame(run(0.2), run(0.3), { timeTolerance: 0.09 })).toBe(false);
  });

  it('differ if one lacks a port, unless the others are chosen', async () => {
    const [few, more] = [signal({ 0: 1 }), recorded({ 'a.y': at({ 0: 1 }), 'b.z': at({ 0: 1 }) })];
    expect(await compare(few, more)).toMatchObject({
      isSame: false,
      gaps: [expect.stringContaining(`Only ${more} has "b.z".`)],
    });
    expect(await isSame(few, more, { ports: ['a.*'] })).toBe(true);
    await expect(compare(few, more, { ports: ['a.yy'] })).rejects.toThrow('Did you mean "a.y"?');
    await expect(compare(few, more, { ports: ['z'] })).rejects.toThrow('no port to compare');
  });

  it('differ if one is shorter or failed, unless that lies outside the chosen time', async () => {
    const whole = signal({ 0: 1 });
    const failed = signal({ 0: 1 }, { status: 'failed', timeReached: 4, error: { message: 'it broke' } });
    expect((await compare(whole, signal({ 0: 1 }, { stop: 5 }))).gaps).toEqual([
      expect.stringContaining('ends at 5 s, and the other at 10 s'),
    ]);
    expect((await compare(whole, failed)).gaps).toEqual([
      expect.stringContaining('failed at 4 s (it broke)'),
    ]);
    expect(await isSame(failed, failed)).toBe(false);
    expect(await isSame(whole, failed, { to: 3 })).toBe(true);
    expect((await compare(whole, signal({ 0: 2 }), { from: 7 })).earliest.first.time).toBe(7);
    await expect(compare(whole, whole, { from: 11 })).rejects.toThrow('no time to compare');
  });

  it('say which observers have no file', async () => {
    const run = signal({ 0: 1 }, { observers: { mine: { ports: [] } } });
    expect((await compare(run, run)).notes[0]).toContain('"mine"');
  });
});

describe('a reference', () => {
  const power = () =>
    recorded({ 'plant.P': { unit: 'W', points: at({ 0: 1100, 1.5: 2500 }) }, 'plant.Q': [] });

  it('may be a result file', async () => {
    const run = recorded(EVERY_TYPE);
    expect(await compare(run, join(run, 'results.csv'))).toMatchObject({ isSame: true, gaps: [] });
  });

  it('is read as a spreadsheet saves it, with short names and its own units, on either side', async () => {
    const file = reference(
      Buffer.from('\uFEFFTrial 3\r\nTime [ms];P [kW]\r\n0;1,1\r\n1500;2,5\r\n', 'utf16le'),
    );
    const { isSame: same, notes } = await compare(power(), file);
    expect(same).toBe(true);
    expect(notes).toEqual([expect.stringContaining('ends at 1.5 s'), expect.stringContaining('"plant.Q"')]);
    expect(await isSame(file, power())).toBe(true);
  });

  it('says that it guessed a code page', async () => {
    const run = recorded({ 'a.place': { type: 'string', points: [[0, 'cafe\u0301']] } }, { stop: 0 });
    expect(await compare(run, reference(Buffer.from('time,place\n0,café\n', 'latin1')))).toMatchObject({
      isSame: true,
      notes: [expect.stringContaining('Windows-1252')],
    });
  });

  it('may have date-time stamps, in a code page that is named', async () => {
    const run = recorded({ 'a.place': { type: 'string', points: at({ 0: 'да', 2: '' }) } }, { stop: 2 });
    const file = reference(Buffer.from('time;place\n1/3/24 9:00:00;\xe4\xe0\n1/3/24 9:00:02;\n', 'latin1'));
    const encoding = 'windows-1251';
    expect(await compare(run, file, { encoding })).toMatchObject({
      isSame: true,
      notes: [expect.stringContaining('first row, 1/3/24 9:00:00')],
    });
    const early = { encoding, origin: '2024-03-01 08:59:59' };
    await expect(compare(run, file, early)).rejects.toThrow('add --date-order dmy');
    expect(await isSame(run, file, { ...early, dateOrder: 'dmy' })).toBe(false);
    await expect(compare(run, file, { timeZone: 'Mars' })).rejects.toThrow('--time-zone cannot be');
    await expect(compare(run, run, early)).rejects.toThrow('--encoding is for a reference file');
  });

  it('holds between its rows, unless only they are compared', async () => {
    const run = recorded({ 'a.y': ramp(100) });
    const file = reference('time,y\n0,0\n0.30000000000000004,0.3\n10,10\n');
    expect(await compare(run, file)).toMatchObject({
      isSame: false,
      notes: [expect.stringContaining('--at-rows')],
    });
    expect(await isSame(run, file, { atRows: true })).toBe(true);
    expect(await isSame(run, reference('time,y\n0,0\n10,9\n'), { atRows: true })).toBe(false);
  });

  it.each([
    ['goes on after the run', 'time,P\n0,1100\n1.5,2500\n11,2500\n', {}],
    ['stops before the run changes', 'time,P\n0,1100\n', {}],
    ['begins late', 'time,P\n1.5,2500\n', {}],
    ['has rows for part of the run', 'time,P\n0,1100\n1.5,2500\n', { atRows: true }],
    ['has a column that the run lacks', 'time,P,R\n0,1100,1\n1.5,2500,1\n', {}],
  ])('differs if it %s', async (_, text, options) => {
    expect(await isSame(power(), reference(text), options)).toBe(false);
  });

  it.each([
    ['time,P\n0,n/a\n', 'reference.csv:2:2 "plant.P" is of type real'],
    ['time;P\n0;1,100\n', 'add --decimal ","'],
    ['time,P [kg]\n0,1\n', '"kg" cannot be converted to "W"'],
    ['time,P,plant.P\n0,1,1\n', 'already stands for "plant.P"'],
    ['time,R\n0,1\n', 'no port to compare'],
    ['time,P\n20,1\n', 'no time to compare'],
  ])('is refused as %j', async (text, fault) => {
    await expect(compare(power(), reference(text))).rejects.toThrow(fault);
  });

  it('is refused if a short name fits two ports', async () => {
    const run = recorded({ 'a.y': [], 'b.y': [] });
    await expect(compare(run, reference('time,y\n0,1\n'))).rejects.toThrow('could be "a.y", "b.y"');
  });
});

it('exits with 0, 1 or 2, and prints values that cannot steer the terminal', async () => {
  const [a, b] = ['calm', '\u009b2J'].map((text) => recorded({ 'a.e': events([[2, text]]) }));
  const outcomes = await Promise.all([a, b, join(a, 'nothing')].map((other) => cli(['compare', a, other])));
  expect(outcomes.map(({ code }) => code)).toEqual([0, 1, 2]);
  expect(outcomes[1].stdout).toContain('First difference: a.e at 2 s: A has "calm", B has "\uFFFD2J".');
});
