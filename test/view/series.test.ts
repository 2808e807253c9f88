import fc from 'fast-check';
import { expect, it } from 'vitest';
import { seededRandom } from '../../src/values/random.js';
import { Series } from '../../src/view/series.js';

const random = seededRandom(1);
const values = Array.from({ length: 600_000 }, () => (random() < 0.001 ? Number.NaN : random() - 0.5));
const series = new Series();
for (const [at, value] of values.entries()) series.push(at >> 1, value);

it("keeps each column's extremes, and the value in force at the left edge", () => {
  const window = fc.record({
    from: fc.nat(299_000),
    width: fc.integer({ min: 1, max: 300_000 }),
    columns: fc.nat(6),
  });
  const property = fc.property(window, ({ from, width, columns: fewer }) => {
    const columns = fewer + 1;
    const points = series.decimate(from, from + columns * width - 0.25, columns);
    expect(points.times.length).toBeLessThanOrEqual(4 * columns + 1);
    expect(points.times[0]).toBe(Math.max(0, from - 1));
    const edge = (column) => from + (column * (columns * width - 0.25)) / columns;
    const extremes = (list) =>
      list
        .filter(Number.isFinite)
        .reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
    for (let column = 0; column < columns; column++) {
      const [start, end] = [edge(column), edge(column + 1)].map(Math.ceil);
      const kept = points.values.filter(
        (value, at) => value !== null && points.times[at] >= start && points.times[at] < end,
      );
      expect(extremes(kept)).toEqual(extremes(values.slice(2 * start, 2 * end)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40, examples: [[{ from: 0, width: 300_000, columns: 0 }]] });
});

it('keeps every point where there are few', () => {
  expect(series.decimate(10, 11, 100).times).toEqual([9, 10, 10, 11, 11]);
});
