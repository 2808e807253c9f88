import { describe, expect, it } from 'vitest';
import { problemsOf, simulate } from '../support/project.js';

const scenarioWith = (keys: object, time: object = { stop: 10 }, ports = ['t.x']) => ({
  version: 1,
  time,
  agents: { t: { adapter: 'table', path: 'table.csv', ...keys } },
  observers: { results: { ports } },
});

async function play(csv: string | Uint8Array, keys = {}, time?: object, ports?: string[]) {
  const { text, logs } = await simulate(scenarioWith(keys, time, ports), { 'table.csv': csv });
  const warnings = logs.filter(({ level }) => level === 'warn').map(({ message }) => message);
  return { rows: text().trim().split('\n').slice(1), warnings };
}

const RAMP = 'time,x\n0,0\n2.5,10\n4.5,0\n';

describe('a table', () => {
  it('publishes each row', async () => {
    expect(await play(RAMP)).toEqual({ rows: ['0,0', '2.5,10', '4.5,0'], warnings: [] });
  });

  it('starts with the value in force', async () => {
    expect((await play(RAMP, {}, { start: 3, stop: 10 })).rows).toEqual(['3,10', '4.5,0']);
    expect((await play(RAMP, {}, { start: 6, stop: 10 })).rows).toEqual(['6,0']);
  });

  it('warns when it starts after the run', async () => {
    const { rows, warnings } = await play('time,x\n2,7\n');
    expect(rows).toEqual(['2,7']);
    expect(warnings).toEqual([expect.stringContaining('first row is at 2 s')]);
  });

  it('interpolates on its grid and at its rows, until the last', async () => {
    const { rows } = await play(RAMP, { interpolation: 'linear', step: 1 }, { start: 1, stop: 10 });
    expect(rows).toEqual(['1,4', '2,8', '2.5,10', '3,7.5', '4,2.5', '4.5,0']);
  });

  it('jumps where two rows have one time', async () => {
    const { rows } = await play('time,x\n0,0\n2,2\n2,10\n4,20\n', { interpolation: 'linear', step: 1 });
    expect(rows).toEqual(['0,0', '1,1', '2,10', '3,15', '4,20']);
  });

  it('warns of rows that a later one hides, but not of a jump', async () => {
    expect((await play('time,x\n0,1\n2,1\n2,5\n')).warnings).toEqual([]);
    expect((await play('time,x\n0,1\n2,3\n2,5\n', { interpolation: 'linear', step: 1 })).warnings).toEqual(
      [],
    );
    expect(await play('time,x\n0,1\n2,3\n2,4\n2,5\n')).toEqual({
      rows: ['0,1', '2,5'],
      warnings: [expect.stringMatching(/^2 of the table's rows never play.* first at 2 s/)],
    });
  });

  it('holds booleans and text while it interpolates numbers', async () => {
    const csv = 'time,x,on,mode\n0,0,TRUE,day\n2,1,false,night\n';
    const { rows } = await play(csv, { interpolation: 'linear', step: 1 }, undefined, [
      't.x',
      't.on',
      't.mode',
    ]);
    expect(rows).toEqual(['0,0,true,day', '1,0.5,true,day', '2,1,false,night']);
  });

  it('plays date-time stamps from the origin that it is given', async () => {
    const csv = 'Date;Time;x\n01.03.2024;12:00:02;1,5\n01.03.2024;12:00:07;2\n';
    const keys = { dateOrder: 'dmy', timeZone: 'Europe/Berlin', origin: '2024-03-01T11:00Z' };
    expect((await play(csv, keys)).rows).toEqual(['2,1.5', '7,2']);
  });

  it('reads the code page it is told, and warns when it has to guess', async () => {
    const bytes = Uint8Array.from([...Buffer.from('time,x\n0,'), 0xe4, 0xe0]);
    expect(await play(bytes, { encoding: 'windows-1251' })).toEqual({ rows: ['0,да'], warnings: [] });
    expect(await play(bytes)).toEqual({ rows: ['0,äà'], warnings: [expect.stringContaining('encoding: ')] });
  });

  it.each([
    ['UTF-8', Buffer.from('\ufefftime,x\r\n0,é\r\n')],
    ['UTF-16', Buffer.from('\ufefftime\tx\r\n0\té\r\n', 'utf16le')],
  ])('reads %s with a byte-order mark', async (_, bytes) => {
    expect(await play(bytes)).toEqual({ rows: ['0,é'], warnings: [] });
  });

  it.each([
    [{ interpolation: 'linear' }, 'needs a "step"'],
    [{ step: '1ps' }, 'below the resolution'],
    [{ path: 'other.csv' }, 'there is no file'],
    [{ path: '.' }, 'is a folder'],
    [{ encoding: 'klingon' }, 'Write a known encoding'],
    [{ timeZone: 'BST' }, '"timeZone" cannot be'],
    [{ origin: '1/3/2024' }, 'Write the year first'],
    [{ units: { X: 'W' } }, 'Did you mean "x"?'],
  ])('refuses the keys %j', async (keys, fault) => {
    const problems = await problemsOf(scenarioWith(keys), { 'table.csv': RAMP });
    expect(problems).toMatchObject([{ message: expect.stringContaining(fault) }]);
  });

  it('has its faults reported in its own file', async () => {
    const problems = await problemsOf(scenarioWith({}), { 'table.csv': 'time,x\n0,1\n1,l\n' });
    expect(problems).toMatchObject([{ file: expect.stringMatching(/table\.csv$/), line: 3, column: 2 }]);
  });
});
