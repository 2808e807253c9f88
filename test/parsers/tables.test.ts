import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readHeading } from '../../src/table/heading.js';
import { readNumber } from '../../src/table/numbers.js';
import { readSeries } from '../../src/table/series.js';
import { decodeText } from '../../src/values/text.js';
import { jumble, seeded, unlessRefused } from './properties.js';

const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
const name = fc.stringMatching(/^[a-cé][a-z_.]{0,5}(\[\d\])?$/);
const unit = fc.constantFrom('kW', '°C', 'm/s2', '%', 'W/m²');

describe('a table', () => {
  const CELLS = {
    real: finite,
    boolean: fc.boolean(),
    string: fc.string({ unit: fc.constantFrom(...'aé€ ,;|\t"\n') }).map((text) => `x${text}x`),
  };
  const tables = fc.integer({ min: 1, max: 6 }).chain((length) => {
    const cells = (cell) => fc.array(cell, { minLength: length, maxLength: length });
    const column = fc.constantFrom(...Object.keys(CELLS)).chain((type) => {
      const stated = type === 'real' ? fc.option(unit, { nil: undefined }) : fc.constant(undefined);
      return fc.record({ name, type: fc.constant(type), unit: stated, values: cells(CELLS[type]) });
    });
    return fc.record({
      times: cells(fc.nat()).map((all) => all.map((time) => time / 4).sort((a, b) => a - b)),
      columns: fc.uniqueArray(column, { minLength: 1, maxLength: 4, selector: ({ name }) => name }),
    });
  });
  const ENCODERS = {
    utf8: (text) => Buffer.from(text),
    marked: (text) => Buffer.from(`\ufeff${text}`),
    utf16le: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    utf16be: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    windows: (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
  };
  const dialects = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    decimal: fc.constantFrom('.', ','),
    isDecimalGiven: fc.boolean(),
    quotesAll: fc.boolean(),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    title: fc.subarray(['Load over time, "site" 3', 'Date;2024-03-01', '']),
    hasBlankRows: fc.boolean(),
    timeAt: fc.nat(4),
    brackets: fc.constantFrom('[]', '()'),
    encoding: fc.constantFrom(...Object.keys(ENCODERS)),
  });

  function write({ times, columns }, dialect) {
    const { delimiter, decimal, brackets, timeAt } = dialect;
    const all = columns.toSpliced(timeAt, 0, { name: 'Time', values: times });
    const cell = (value) => {
      const text = typeof value === 'number' ? String(value).replace('.', decimal) : String(value);
      const needsQuotes = dialect.quotesAll || text.includes(delimiter) || /["\n]/.test(text);
      return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
    };
    const header = all.map(({ name, unit }) => (unit ? `${name} ${brackets[0]}${unit}${brackets[1]}` : name));
    const rows = [header, ...times.map((_, row) => all.map(({ values }) => values[row]))];
    const lines = rows.flatMap((row) => [
      row.map(cell).join(delimiter),
      ...(dialect.hasBlankRows ? [''] : []),
    ]);
    return ENCODERS[dialect.encoding]([...dialect.title, ...lines].join(dialect.lineEnd));
  }

  it('reads back from any dialect', () => {
    const property = fc.property(tables, dialects, (table, dialect) => {
      const isOpen = table.columns.some(({ values }) => values.some((x) => /^-?\d+\.\d{3}$/.test(String(x))));
      const decimal = dialect.isDecimalGiven || isOpen ? dialect.decimal : undefined;
      expect(readSeries(decodeText(write(table, dialect)), 't.csv', { decimal })).toEqual({
        times: table.times,
        signals: table.columns.map(({ values, ...port }) => ({ port: { ...port, kind: 'signal' }, values })),
      });
    });
    fc.assert(property, seeded());
  });

  it('is refused, or has a finite time and a value in every row, whatever its text', () => {
    const header = fc.constantFrom(
      'time,a\n',
      'date;time;a\n',
      'a\tTimestamp\n',
      'time [h];a\n',
      'date,a\n',
      '',
    );
    const cells = ['1', '25', '.', 'e9', '-', 'x', 'true', '"', ' ', '2024-03-31', '1/2/24', ' 02:30', 'Z'];
    const body = jumble([...cells, ',', ',', ';', '\t', '\n', '\r\n', '0,1\n', '2024-10-27 02:00,1\n']);
    const notation = fc.record(
      {
        timeZone: fc.constantFrom('UTC', 'Europe/Berlin'),
        dateOrder: fc.constantFrom('dmy', 'ymd'),
        origin: fc.constant('2024-01-01'),
      },
      { requiredKeys: [] },
    );
    const property = fc.property(header, body, notation, (top, rest, keys) => {
      const series = unlessRefused(() => readSeries(top + rest, 't.csv', keys));
      if (!series) return;
      expect(series.times.filter(Number.isFinite).sort((a, b) => a - b)).toEqual(series.times);
      for (const { values } of series.signals)
        expect(values.filter((value) => !Number.isNaN(value))).toHaveLength(series.times.length);
    });
    fc.assert(property, seeded(1000));
  });
});

describe('a number', () => {
  it.each([
    ['en-US', '.'],
    ['de-DE', ','],
    ['sv-SE', ','],
  ])('reads back as %s writes it, and never with the other mark', (locale, mark) => {
    const { format } = new Intl.NumberFormat(locale, { useGrouping: false, maximumSignificantDigits: 21 });
    const property = fc.property(finite, (x) => {
      expect(readNumber(format(x), mark)).toBe(x);
      expect(readNumber(x.toExponential().replace('.', mark), mark)).toBe(x);
      expect(readNumber(format(x), mark === '.' ? ',' : '.')).toBe(Number.isInteger(x) ? x : undefined);
    });
    fc.assert(property, seeded());
  });

  it('is finite or refused, whatever its text', () => {
    const property = fc.property(jumble([...'019.,-+−eE x'], 6), fc.constantFrom('.', ','), (text, mark) =>
      Number.isFinite(readNumber(text, mark) ?? 0),
    );
    fc.assert(property, seeded(1000));
  });
});

it('parts any heading into its name and its unit', () => {
  const property = fc.property(name, unit, (name, unit) => {
    for (const cell of [
      `${name} [${unit}]`,
      `${name}[ ${unit} ]`,
      `${name}  (${unit})`,
      `${name}（${unit}）`,
    ])
      expect(readHeading(cell)).toEqual({ name, unit });
    for (const plain of [name, `der(${name})`]) expect(readHeading(plain)).toEqual({ name: plain });
  });
  fc.assert(property, seeded());
});

describe('date-time stamps', () => {
  const timesOf = (stamps, notation) =>
    readSeries(['time;x', ...stamps.map((stamp) => `${stamp};1`)].join('\n'), 't.csv', notation).times;
  const moments = fc
    .array(fc.integer({ min: 0, max: 2_000_000_000 }), { minLength: 1, maxLength: 5 })
    .map((all) => all.sort((a, b) => a - b));
  const writer = (locale, dateStyle, timeZone = 'UTC') => {
    const { format } = new Intl.DateTimeFormat(locale, { dateStyle, timeStyle: 'medium', timeZone });
    return (seconds) => format(seconds * 1000);
  };
  const EPOCH = '1970-01-01T00:00Z';

  it.each([
    ['en-US', 'short', 'mdy'],
    ['en-US', 'medium', 'mdy'],
    ['en-GB', 'short', 'dmy'],
    ['en-GB', 'medium', 'dmy'],
    ['de-DE', 'short', 'dmy'],
    ['de-DE', 'medium', 'dmy'],
    ['nl-NL', 'short', 'dmy'],
    ['sv-SE', 'short', 'ymd'],
    ['ja-JP', 'short', 'ymd'],
  ])(
    'read back as %s writes them (%s), and without their order are never misread',
    (locale, style, order) => {
      const write = writer(locale, style);
      const property = fc.property(moments, (all) => {
        const notation = { origin: EPOCH, timeZone: 'UTC' };
        expect(timesOf(all.map(write), { ...notation, dateOrder: order })).toEqual(all);
        expect(unlessRefused(() => timesOf(all.map(write), notation)) ?? all).toEqual(all);
        const elapsed = all.map((moment) => moment - all[0]);
        expect(unlessRefused(() => timesOf(all.map(write), {})) ?? elapsed).toEqual(elapsed);
      });
      fc.assert(property, seeded(60));
    },
  );

  it('keep their milliseconds and their offsets', () => {
    const property = fc.property(
      fc.integer({ min: -2e12, max: 4e12 }),
      fc.integer({ min: -9, max: 9 }),
      (ms, hours) => {
        const offset = `${hours < 0 ? '-' : '+'}0${Math.abs(hours)}:00`;
        const stamp = new Date(ms + hours * 3_600_000).toISOString().replace('Z', offset);
        expect(timesOf([stamp], { origin: EPOCH })).toEqual([ms / 1000]);
      },
    );
    fc.assert(property, seeded());
  });

  it.each([
    ['Europe/Berlin', '2024-03-31T01:00Z'],
    ['Europe/Berlin', '2024-10-27T01:00Z'],
    ['America/New_York', '2023-11-05T06:00Z'],
    ['Australia/Sydney', '2024-04-06T16:00Z'],
  ])('stay evenly spaced in %s across %s, and are refused without the zone', (timeZone, change) => {
    const write = writer('sv-SE', 'short', timeZone);
    const property = fc.property(fc.constantFrom(600, 900, 1800, 3600), fc.nat(3599), (step, phase) => {
      const first = Date.parse(change) / 1000 - 7200 - phase;
      const all = Array.from({ length: 18_000 / step }, (_, k) => first + k * step);
      expect(timesOf(all.map(write), { timeZone, origin: EPOCH })).toEqual(all);
      expect(() => timesOf(all.map(write), {})).toThrow('timeZone');
    });
    fc.assert(property, seeded(20));
  });
});
