import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { link } from '../../adapters/network/topology.js';
import { parseUnit } from '../../src/coupling/unit-names.js';
import { conversionBetween } from '../../src/coupling/units.js';
import { parseOverrides, withOverrides } from '../../src/scenario/overrides.js';
import { objectSource } from '../../src/scenario/source.js';
import { parseYaml } from '../../src/scenario/yaml.js';
import { parseDuration } from '../../src/values/duration.js';
import { jumble, seeded, unlessRefused } from './properties.js';

const space = fc.constantFrom('', ' ', '\u00a0');
const thousandths = (count) => `${Math.floor(count / 1000)}.${String(count % 1000).padStart(3, '0')}`;

describe('a duration', () => {
  it('is the nearest number to what is written, in any unit up to the second', () => {
    const unit = fc.constantFrom(['ns', 1e9], ['us', 1e6], ['µs', 1e6], ['ms', 1e3], ['s', 1], ['', 1]);
    const property = fc.property(fc.nat(), space, unit, (count, gap, [name, perSecond]) => {
      expect(parseDuration(thousandths(count) + gap + name)).toBe(count / (1000 * perSecond));
    });
    fc.assert(property, seeded());
  });

  it('is the same in days, hours, minutes and as a fraction', () => {
    const property = fc.property(fc.nat(100_000), (days) => {
      const forms = [`${days}d`, `${days * 24} h`, `${days * 1440}min`, `${days * 604_800}/7 s`];
      expect(forms.map(parseDuration)).toEqual(forms.map(() => days * 86_400));
    });
    fc.assert(property, seeded());
  });

  it('is finite or refused, whatever its text', () => {
    const text = jumble([...'019.-+e/ ', '999', 'ms', 'h', 'min'], 6);
    fc.assert(
      fc.property(text, (written) => Number.isFinite(parseDuration(written) ?? 0)),
      seeded(1000),
    );
  });
});

describe('a rate', () => {
  const rateOf = (rate) => link.safeParse({ between: ['a', 'b'], rate }).data?.rate;

  it('is exact with any prefix', () => {
    const prefix = fc.constantFrom(['k', 1], ['M', 1e3], ['G', 1e6]);
    const unit = fc.constantFrom('bps', 'bit/s', 'b/s');
    const property = fc.property(
      fc.integer({ min: 1 }),
      space,
      prefix,
      unit,
      (count, gap, [name, size], bits) => {
        expect(rateOf(thousandths(count) + gap + name + bits)).toBe(count * size);
      },
    );
    fc.assert(property, seeded());
  });

  it('is a whole positive number or refused, whatever its text', () => {
    const property = fc.property(jumble([...'019.-e kMm', 'bps', 'Bps'], 5), (text) => {
      const bits = rateOf(text) ?? 1;
      return Number.isSafeInteger(bits) && bits > 0;
    });
    fc.assert(property, seeded(1000));
  });
});

describe('a unit', () => {
  const SIZES = { m: 1, km: 1000, mm: 0.001, s: 1, h: 3600, min: 60, kg: 1, g: 0.001, A: 1, mA: 0.001 };
  const BASES = { km: 'm', mm: 'm', h: 's', min: 's', g: 'kg', mA: 'A' };
  const factors = fc.array(
    fc.tuple(fc.constantFrom(...Object.keys(SIZES)), fc.constantFrom(-2, -1, 1, 2, 3)),
    {
      minLength: 1,
      maxLength: 4,
    },
  );

  it('converts to base units by the product of its factors, in any notation', () => {
    const property = fc.property(
      factors,
      fc.constantFrom(...'.*· '),
      fc.constantFrom('', '^'),
      (all, times, to) => {
        const product = (some) => some.map(([name, power]) => name + to + Math.abs(power)).join(times) || '1';
        const [above, below] = [1, -1].map((sign) => product(all.filter(([, power]) => power * sign > 0)));
        const base = all.map(([name, power]) => (BASES[name] ?? name) + power).join('.');
        const found = conversionBetween({ unit: `${above}/(${below})` }, { unit: base }) ?? {
          times: 1,
          over: 1,
        };
        const size = all.reduce((total, [name, power]) => total * SIZES[name] ** power, 1);
        expect(found.times / found.over / size).toBeCloseTo(1, 12);
      },
    );
    fc.assert(property, seeded());
  });

  it('has a finite size or is unknown, whatever its text', () => {
    const property = fc.property(jumble([...'kmhW1/().*^-² ', '99', 'min', '°C'], 6), (text) => {
      const { factor = 1, decade = 0 } = parseUnit(text) ?? {};
      return factor * 10 ** decade > 0 && factor * 10 ** decade < Infinity;
    });
    fc.assert(property, seeded(2000));
  });
});

describe('--set', () => {
  const set = (data, assignment) => withOverrides(objectSource(data), parseOverrides([assignment])).data;
  const nest = (path, leaf) =>
    path.reduceRight(
      (inner, part) =>
        typeof part === 'number' ? [...Array(part).fill(0), inner, 0] : { z: 0, [part]: inner },
      leaf,
    );

  it('replaces the value at any path, and no other', () => {
    const paths = fc.array(fc.oneof(fc.nat(3), fc.stringMatching(/^[a-cé_][a-c\d -]{0,3}[a-c]$/)), {
      maxLength: 6,
    });
    const property = fc.property(
      paths,
      fc.boolean(),
      fc.jsonValue({ maxDepth: 2 }),
      (path, hasBrackets, value) => {
        const key = path.map((part) => (typeof part === 'number' && hasBrackets ? `[${part}]` : `.${part}`));
        const json = JSON.stringify(value);
        const full = ['top', ...path];
        expect(set(nest(full, 'old'), `top${key.join('')}=${json}`)).toEqual(nest(full, JSON.parse(json)));
      },
    );
    fc.assert(property, seeded());
  });

  it('is applied or refused, and leaves the original alone, whatever its text', () => {
    const data = () => ({ agents: { a: { parameters: { 'x.y': 1 }, list: [1, null], text: 'ab' } } });
    const keys = jumble(
      ['agents.a.', 'parameters', 'list', 'text', '[0]', '[1]', '__proto__', ...'..[]x9'],
      6,
    );
    const property = fc.property(keys, jumble([...'1[]{}:,"! ', '&a ', '*a', '<<: '], 5), (key, value) => {
      const original = data();
      unlessRefused(() => set(original, `${key}=${value}`));
      expect(original).toEqual(data());
      expect(Object.keys(Object.prototype)).toEqual([]);
    });
    fc.assert(property, seeded(1000));
  });
});

describe('YAML', () => {
  it('reads back data whose shared parts are written as aliases', () => {
    const property = fc.property(fc.array(fc.jsonValue({ maxDepth: 2 }), { maxLength: 3 }), (values) => {
      const pair = { one: values, other: values };
      const text = stringify({ values, pair, all: [pair, ...values] });
      expect(parseYaml(text).data).toEqual(parse(text));
    });
    fc.assert(property, seeded(100));
  });

  it('means what the library takes it to mean, or is refused, whatever its text', () => {
    const pieces = [
      'a: ',
      'b: ',
      '\n',
      '\n  ',
      '- ',
      '&x ',
      '&y ',
      '*x ',
      '*y ',
      '<<: ',
      '{a: 1}',
      ...'1[]{},',
    ];
    const property = fc.property(jumble(pieces), (text) => {
      const read = unlessRefused(() => parseOverrides([`key=${text}`]));
      if (read) expect(read.key).toEqual(parse(text, { merge: true, uniqueKeys: false }));
    });
    fc.assert(property, seeded(2000));
  });
});
