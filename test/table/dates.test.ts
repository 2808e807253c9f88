import { describe, expect, it, vi } from 'vitest';
import { readSeries } from '../../src/table/series.js';

const read = (text, notation = {}) => readSeries(text, 't.csv', notation);
const timesOf = (stamps, notation?) =>
  read(['time;P', ...stamps.map((stamp) => `${stamp};1`)].join('\n'), notation).times;
const BERLIN = { timeZone: 'Europe/Berlin' };

describe('a table with dates', () => {
  it.each([
    '2024-03-14T15:00',
    '2024-03-14 15:00:00.000',
    '2024-03-14T15:00:00Z',
    '2024-03-14 16:00:00 +0100',
    '2024-03-14 09:30 UTC-05:30',
    '20240314T150000Z',
    '14.03.2024 15:00',
    '14. 3. 2024, 15:00:00,0',
    '3/14/2024 3:00 PM',
    '14-Mar-2024 15:00:00',
    'March 14, 2024 3:00 p.m.',
  ])('reads %s', (stamp) => {
    expect(timesOf([stamp], { origin: '2024-03-14', timeZone: 'UTC' })).toEqual([15 * 3600]);
  });

  it.each([
    'Timestamp,P\n2024-02-28T00:00,1\n2024-03-01T00:00,2',
    'Date,P\n2024-02-28,1\n2024-03-01,2',
    'date,P\n20240228,1\n20240301,2',
    'Date;2024-03-02\nP;Time;Date\n1;12:00 AM;28.02.2024\n2;24:00;29.02.2024',
    'timestamp [h],P\n0,1\n48,2',
  ])('finds its times in %j, and counts from the first', (text) => {
    expect(read(text)).toMatchObject({
      times: [0, 2 * 86_400],
      signals: [{ port: { name: 'P' }, values: [1, 2] }],
    });
  });

  it('keeps a date column as text beside times in seconds', () => {
    expect(read('date,time\n2024-03-01,5')).toMatchObject({
      times: [5],
      signals: [{ values: ['2024-03-01'] }],
    });
  });

  it('takes the order of day and month from the file, from the agent, or not at all', () => {
    expect(timesOf(['01/03/2024', '13/03/2024'])).toEqual([0, 12 * 86_400]);
    expect(timesOf(['01/03/2024 12:00', '01/03/2024 12:01'])).toEqual([0, 60]);
    const open = ['01/03/2024', '02/03/2024'];
    expect(() => timesOf(open)).toThrow(
      't.csv:3:1 "02/03/2024" could be on 2024-03-02 or 2024-02-03. For the first, give the agent dateOrder: dmy',
    );
    expect(timesOf(open, { dateOrder: 'dmy' })).toEqual([0, 86_400]);
    expect(timesOf(open, { dateOrder: 'mdy' })).toEqual([0, 31 * 86_400]);
  });

  it('puts two-digit years between 1969 and 2068', () => {
    const notation = { dateOrder: 'dmy', origin: '2000-01-01' };
    expect(timesOf(['31.12.99', '02.01.00'], notation)).toEqual([-86_400, 86_400]);
  });

  it('keeps nanoseconds', () => {
    expect(timesOf(['2024-03-01 12:00:00.9', '2024-03-01 12:00:01.000000001'])).toEqual([0, 0.100000001]);
  });

  it('takes UTC from its header, whatever zone the machine is in', () => {
    vi.stubEnv('TZ', 'Europe/Berlin');
    const text = 'Time (UTC),P\n2024-03-31 00:00,1\n2024-03-31 01:00,1\n2024-03-31 03:00,1';
    expect(read(text, { origin: '2024-03-31T00:00Z' }).times).toEqual([0, 3600, 10_800]);
  });

  it.each([
    [['2024-02-30'], {}, 't.csv:2:1 "2024-02-30" is no date'],
    [['13/01/2024', '01/14/2024'], {}, 'is no date in the order of those above'],
    [['13/01/2024'], { dateOrder: 'mdy' }, 'is no date in the order mdy'],
    [['13.03.24', '14.03.24'], {}, 'for the second, ymd'],
    [['28.02.23', '29.02.23'], {}, 't.csv:3:1 "29.02.23" is a date only if its year comes first'],
    [['01.03.2024 00:00-00:15', '01.03.2024 00:15-00:30'], {}, 'is a span of time'],
    [['2024-03-01 08:00-08:59'], {}, 'cannot be read as a date and time'],
    [['3/10/2024 00:00', '3/10/2024 01:00', '3/10/2024 03:00'], {}, 'as if for summer time'],
    [['2024-03-01 25:00'], {}, 'cannot be read as a date and time'],
    [['2024-03-01 12:00 CET'], {}, 'with any zone as Z or +01:00'],
    [['2024-03-01', '45353'], {}, "a spreadsheet's count of days"],
    [['12:30'], {}, '"12:30" has no date'],
    [['2024-03-02', '2024-03-01'], {}, 't.csv:3:1 time goes back'],
    [['2024-03-01T12:00Z', '2024-03-01T13:00'], {}, 'states a zone'],
    [['2024-03-01T12:00Z'], { origin: '2024-03-01' }, 'and the origin states a zone'],
    [['2024-03-31 02:30'], BERLIN, 'clocks in Europe/Berlin skip "2024-03-31 02:30"'],
    [['2024-11-01'], { ...BERLIN, origin: '2024-10-27 02:30' }, 'repeat the origin'],
    [['0'], { origin: '2024-03-01' }, 'the times are numbers'],
  ])('refuses %j with %j', (stamps, notation, fault) => {
    expect(() => timesOf(stamps, notation)).toThrow(fault);
  });

  it('keeps the zone of its header for the stamps, and gives the origin that of the agent', () => {
    const rows = ['2024-03-31,00:00,1', '2024-03-31,01:00,1', '2024-03-31,04:00,1'];
    const times = (header, notation?) => read([header, ...rows].join('\n'), notation).times;
    for (const header of ['Date,Time (UTC),P', 'Date (UTC),Time,P'])
      expect(times(header, { ...BERLIN, origin: '2024-03-31' })).toEqual([3600, 7200, 18_000]);
    expect(times('Date,Time (Europe/Berlin),P')).toEqual([0, 3600, 10_800]);
  });

  it('takes no offset for the end of a span', () => {
    expect(timesOf(['2024-03-01T04:00-05:00', '2024-03-01T05:00-05:00'])).toEqual([0, 3600]);
    expect(timesOf(['2024-03-10T00:00-05:00', '2024-03-11T00:00-04:00'])).toEqual([0, 23 * 3600]);
  });

  it('refuses rows whose time of day is in a column of another name', () => {
    const text = 'Date,Hour,P\n2024-03-01,0,1\n2024-03-01,1,2';
    expect(() => read(text, { dateColumn: 'Date', timeColumn: 'Hour' })).toThrow('has no times of day');
    expect(() => read(text)).toThrow(
      't.csv:3:1 "2024-03-01" is also the date on line 2. Give each row its time of day',
    );
  });

  it('finds its times under the names that it is given', () => {
    const text = 'Zähler 7\n\nDatum;Uhrzeit (UTC);time\n13.03.2024;23:45;1,5\n14.03.2024;00:00;2,5';
    expect(read(text, { dateColumn: 'Datum', timeColumn: 'Uhrzeit' })).toMatchObject({
      times: [0, 900],
      signals: [{ port: { name: 'time' }, values: [1.5, 2.5] }],
    });
    expect(read('P,Dure\u0301e [h]\n1,2', { timeColumn: 'Dur\u00e9e' }).times).toEqual([7200]);
    expect(() => read(text.replace('time', 'P'))).toThrow(
      /^t.csv:3 found no header.* give the agent timeColumn: NAME/,
    );
    expect(() => read('t [s],t [h]\n1,2', { timeColumn: 't [h]' })).toThrow('already the name of column 1');
    expect(() => read(text, { timeColumn: 'Zeit' })).toThrow('found no header with a "Zeit" column');
    expect(() => read(text, { timeColumn: 'Uhrzeit', dateColumn: 'Datm' })).toThrow('Did you mean "Datum"?');
  });

  it('takes no number for a date, and no header for a title', () => {
    expect(timesOf(['-1.5e-06', '1.000000e-03'])).toEqual([-1.5e-6, 1e-3]);
    for (const text of ['time,load 2024\n5,1', 'time,pv1.ac.1\n5,1', 'Time,March 2024\ntimestamp [s],P\n5,1'])
      expect(read(text).times).toEqual([5]);
  });

  it('asks for the unit of a numeric timestamp', () => {
    expect(() => read('timestamp,P\n1709294400000,1')).toThrow('could be in any unit');
  });
});
