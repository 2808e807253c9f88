import { expect, it } from 'vitest';
import { conversionBetween } from '../../src/coupling/units.js';

function convert(value, from, to) {
  const port = (side) => (typeof side === 'string' ? { unit: side } : side);
  const { times = 1, over = 1, plus = 0 } = conversionBetween(port(from), port(to)) ?? {};
  return (value * times) / over + plus;
}

it.each([
  [1.1, 'kW', 'W', 1100],
  [9, 'W', 'kW', 0.009],
  [2, 'MVA', 'kvar', 2000],
  [20, 'degC', 'K', 293.15],
  [1, 'kWh', 'MJ', 3.6],
  [36, 'km/h', 'm/s', 10],
  [3, 'N.m', 'J', 3],
  [1, 'kJ/(kg.K)', 'm2.s-2.K-1', 1000],
  [1, 'g/cm³', 'kg/m^3', 1000],
  [2, 'bar', 'kPa', 200],
  [50, '%', 'pu', 0.5],
  [2, 'min', 'ms', 120_000],
  [7, 'widgets', 'widgets', 7],
])('%d %s in %s is exactly %d', (value, from, to, expected) => {
  expect(convert(value, from, to)).toBe(expected);
});

it.each([
  [212, '°F', '°C', 100],
  [60, 'rpm', 'rad/s', 2 * Math.PI],
  [180, 'deg', 'rad', Math.PI],
  [1, 'psi', 'Pa', 6894.757293168],
])('%d %s in %s is %d', (value, from, to, expected) => {
  expect(convert(value, from, to)).toBeCloseTo(expected, 8);
});

it('leaves out the offset for differences', () => {
  expect(convert(5, { unit: 'degC', relative: true }, 'K')).toBe(5);
});

it("takes a model's definition of a name that it does not know", () => {
  const unitDefinition = { exponents: { m: 1 }, factor: 201.168, offset: 0 };
  expect(convert(1, { unit: 'furlong', unitDefinition }, 'm')).toBe(201.168);
});

it.each([
  ['kW', 'K', '"kW" cannot be converted to "K"'],
  ['Hz', 'rad/s', '"Hz" cannot be converted to "rad/s"'],
  ['widgets', 'm', 'the unit "widgets" is unknown'],
])('refuses %s to %s', (from, to, message) => {
  expect(() => convert(1, from, to)).toThrow(message);
});
