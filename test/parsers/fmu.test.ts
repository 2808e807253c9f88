import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseCondition } from '../../adapters/fmu/events/condition.js';
import { formatVariadic, VARIADIC_PARAMETERS } from '../../adapters/fmu/native/printf.js';
import { jumble, seeded, unlessRefused } from './properties.js';

describe('an event condition', () => {
  const NAMES = ['x', 'body.v[1]', 'der(x)', 'on'];
  const known = new Map(NAMES.map((name) => [name, { name, type: name === 'on' ? 'Boolean' : 'Float64' }]));

  /** Each term is written twice: as a condition, and as JavaScript over the values `v`. */
  const variable = (at) => [NAMES[at], `v[${at}]`];
  const around = (terms, operators) =>
    fc.tuple(terms, fc.constantFrom(...operators), terms).map(([a, operator, b]) => {
      const native = { and: '&&', or: '||' }[operator] ?? operator;
      return [`${a[0]} ${operator} ${b[0]}`, `${a[1]} ${native} ${b[1]}`];
    });
  const inside = (terms, word, native = word) => terms.map(([a, b]) => [`${word}(${a})`, `${native}(${b})`]);
  const { condition } = fc.letrec((tie) => ({
    number: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...[0, 1, 2].map(variable), ...['2', '.5', '1e1'].map((text) => [text, text])),
      around(tie('number'), [...'+-*/']),
      inside(tie('number'), '-'),
      inside(tie('number'), 'abs', 'Math.abs'),
    ),
    condition: fc.oneof(
      { maxDepth: 3 },
      fc.constant(variable(3)),
      around(tie('number'), ['<', '<=', '>', '>=', '==', '!=']),
      around(tie('condition'), ['and', 'or', '&&', '||']),
      inside(tie('condition'), 'not ', '!'),
    ),
  }));

  it('holds when the same expression does in JavaScript', () => {
    const small = fc.integer({ min: -3, max: 3 });
    const property = fc.property(condition, fc.tuple(small, small, small, fc.nat(1)), ([text, native], v) => {
      const { variables, holds } = parseCondition(text, known);
      const expected = Boolean(new Function('v', `return ${native}`)(v));
      expect(holds(variables.map(({ name }) => v[NAMES.indexOf(name)]))).toBe(expected);
    });
    fc.assert(property, seeded());
  });

  it('is true, false or refused, whatever its text', () => {
    const property = fc.property(jumble([...NAMES, ...'()<=!-*`1. ', ' and ', 'not ', 'abs'], 7), (text) => {
      const holds = unlessRefused(() => parseCondition(text, known))?.holds([1, 1, 1, 1]);
      expect([true, false, undefined]).toContain(holds);
    });
    fc.assert(property, seeded(1000));
  });
});

describe("an FMU's log message", () => {
  /** Lays out the arguments as a C caller does: each in the next register of its kind, and then on the stack. */
  function capture(values) {
    const slots = VARIADIC_PARAMETERS.map(() => undefined);
    for (const value of values) {
      const isFloat = typeof value === 'number';
      const free = (type) =>
        slots.findIndex((slot, at) => slot === undefined && type(VARIADIC_PARAMETERS[at], at));
      const register = free((type) => (type === 'double') === isFloat);
      if (register >= 0) slots[register] = isFloat ? value : BigInt.asUintN(64, value);
      else {
        const stack = free((_, at) => at > VARIADIC_PARAMETERS.lastIndexOf('double'));
        slots[stack] = new BigUint64Array(Float64Array.of(value).buffer)[0];
      }
    }
    return slots.map((slot) => slot ?? 0);
  }

  it('is formatted from any mix of up to 24 arguments', () => {
    const part = fc.oneof(
      fc.integer().map((n) => ['%d', String(n), BigInt(n)]),
      fc.bigInt(0n, 2n ** 64n - 1n).map((n) => ['%llx', n.toString(16), n]),
      fc.nat(999).map((n) => ['%05u', String(n).padStart(5, '0'), BigInt(n)]),
      fc.integer().map((n) => ['%.3f', (n / 8).toFixed(3), n / 8]),
      fc.constantFrom(['%%', '%'], ['5% slower', '5% slower'], ['é', 'é']),
    );
    const property = fc.property(fc.array(part, { maxLength: 24, size: 'max' }), (parts) => {
      const [format, expected] = [0, 1].map((at) => parts.map((one) => one[at]).join(' '));
      expect(formatVariadic(format, capture(parts.flatMap((one) => one[2] ?? [])))).toBe(expected);
    });
    fc.assert(property, seeded());
  });

  it('keeps the text before its first conversion, whatever follows', () => {
    const format = jumble([...'%%%dfsnLl*.-#5 ']);
    const property = fc.property(format, (rest) =>
      formatVariadic(`at ${rest}`, capture([])).startsWith('at '),
    );
    fc.assert(property, seeded());
  });
});
