import { describe, expect, it } from 'vitest';
import type { Notation } from '../../src/table/notation.js';
import { readSeries } from '../../src/table/series.js';

const read = (text: string, notation: Partial<Notation> = {}) =>
  readSeries(text, 't.csv', { units: {}, ...notation });

describe('reading a table', () => {
  it.each([
    ['commas', 'time,P\n0,1.5\n1800,-2000\n'],
    ['CRLF and no last line end', 'time,P\r\n0,1.5\r\n1800,-2e3'],
    ['CR', 'time,P\r0,1.5\r1800,-2000\r'],
    ['semicolons and decimal commas', 'time;P\n0;1,5\n1800;-2000,0\n'],
    ['quoted decimal commas', '"time","P"\n"0","1,5"\n"1800","-2000"\n'],
    ['tabs and an empty column', 'time\t\tP\n0\t\t1.5\n1800\t\t-2000\n'],
    ['spaces and blank rows', '\n time , P ,\n\n0 , 1.5,\n,,\n1800, −2000\n\n'],
    ['a title', 'Load over time, "site" 3\nsep=;\n\ntime;P\n0;1.5\n1800;-2000\n'],
    ['hours in the last column', 'P,Time [h]\n1.5,0\n-2000,0.5\n'],
    ['minutes spelled out', 'TIME (minutes),P\n0,1.5\n30,-2000\n'],
  ])('gives the same series with %s', (_, text) => {
    expect(read(text)).toEqual({
      times: [0, 1800],
      signals: [{ port: { name: 'P', type: 'real', kind: 'signal' }, values: [1.5, -2000] }],
    });
  });

  it('takes units from the header and from the agent, and leaves indices in names', () => {
    const { times, signals } = read('time,P (kW),Q[var],v [-],T,frame[1],der(x)\n1.1,1,1,1,1,1,1', {
      units: { T: 'K', P: 'kW', time: 'ms' },
    });
    expect(times).toEqual([0.0011]);
    expect(signals.map(({ port }) => [port.name, port.unit])).toEqual([
      ['P', 'kW'],
      ['Q', 'var'],
      ['v', undefined],
      ['T', 'K'],
      ['frame[1]', undefined],
      ['der(x)', undefined],
    ]);
  });

  it('refuses a unit that contradicts the header', () => {
    expect(() => read('time,P (kW)\n0,1', { units: { P: 'W' } })).toThrow('gives "P" in kW, not W');
  });

  it('types each column by its cells', () => {
    const { signals } = read('time,a,b,c,d\n0,1,True,"x, y",2024-01-31\n1,2,FALSE,,2024-02-01');
    expect(signals.map(({ port, values }) => [port.type, values])).toEqual([
      ['real', [1, 2]],
      ['boolean', [true, false]],
      ['string', ['x, y', '']],
      ['string', ['2024-01-31', '2024-02-01']],
    ]);
  });

  it('reads 1,234 only once another number or the agent settles the decimal mark', () => {
    expect(() => read('time;P\n0;1,234')).toThrow('t.csv:2:2 "1,234" could be 1.234 or 1234');
    expect(read('time;P\n0;1,234', { decimal: ',' }).signals[0].values).toEqual([1.234]);
    expect(read('time;P\n0;1,234\n0,5;1').signals[0].values).toEqual([1.234, 1]);
    expect(read('time,P\n0,1.234').signals[0].values).toEqual([1.234]);
  });

  it.each([
    ['time,P\n0,1\n\n2,1\n1,1', 't.csv:5:1 time goes back to 1, from 2 on line 4'],
    ['Title\ntime,P\n0,n/a\n1,1', 't.csv:3:2 column "P" holds numbers, but has "n/a"'],
    ['time,s,P\r\n0,"two\r\nlines",1\r\n1,a,', 't.csv:4:3 column "P" holds numbers, but has an empty cell'],
    ['time,P\n0,1e999', 't.csv:2:2 column "P" holds numbers'],
    ['time,P\n0,12%\n1,15%', 't.csv:2:2 column "P" holds numbers'],
    ['time,P\n0,"1,234.5"', 'no thousands separator'],
    ['time;P\n0;1,5\n1;2.5', 't.csv:3:2 column "P" holds numbers'],
    ['time,on\n0,true\n1,flase', 't.csv:3:2 column "on" holds booleans'],
    ['time,P\n0,\n1,', 't.csv:2:2 column "P" has no values'],
    ['time,P,Q\n0,1', 't.csv:2:3 the header has 3 cells, but this row has 2'],
    ['time,P\n0,1,5', 't.csv:2:3 the header has 2 cells, but this row has 3'],
    ['time,P,P [W]\n0,1,1', 't.csv:1:3 "P" is already the name of column 2'],
    [',time,P\n0,0,1', 't.csv:1:1 this column has values but no name'],
    ['time,s\n0,a\n1,"open\n2,b', 't.csv:3:2 a quoted cell'],
    ['time,P\ns,kW\n0,1', 't.csv:2 this row has no time and no number. If it holds units'],
    ['time [weeks],P\n0,1', 't.csv:1:1 "weeks" is not a unit of time'],
    ['t,P\n0,1', 't.csv:1 found no header with a "time" column'],
    ['time,P\n', 't.csv:1 has no rows'],
    ['', 't.csv is empty'],
    ['PK\x03\x04', 'save it as CSV'],
  ])('refuses %j', (text, fault) => {
    expect(() => read(text)).toThrow(fault);
  });

  it('lists the first faults and counts the rest', () => {
    const rows = Array.from({ length: 50 }, (_, i) => `${i + 1},?`);
    expect(() => read(['time,P', '0,1', ...rows].join('\n'))).toThrow(
      /t.csv:22:2 .*\nt.csv has 30 more faults/,
    );
  });
});
