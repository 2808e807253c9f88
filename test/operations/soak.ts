/** `npm run soak`: a hundred faults in ten runs, where the tests strike each kind once. */

import { expect, it } from 'vitest';
import { seededRandom } from '../../src/values/random.js';
import { FAULTS, storm } from './storm.js';

const RUNS = Array.from({ length: 10 }, (_, at) => {
  const seed = Number(process.env.SOAK_SEED ?? 1) + at;
  const random = seededRandom(seed, 'faults');
  return { seed, faults: Array.from({ length: 10 }, () => FAULTS[Math.floor(random() * FAULTS.length)]) };
});

console.table(
  Object.fromEntries(
    FAULTS.map((kind) => [
      kind,
      RUNS.flatMap(({ faults }) => faults).filter((fault) => fault === kind).length,
    ]),
  ),
);

it.each(RUNS)(
  'gives the same bytes after ten faults, seed $seed',
  { timeout: 900_000 },
  async ({ seed, faults }) => {
    const { ends, expected, field, centre } = await storm(faults, seed);
    expect(ends.map(({ code, messages }) => code && messages)).toEqual([0, 0]);
    expect(field.text()).toBe(expected.text());
    expect(centre.text('traffic.jsonl')).toBe(expected.text('traffic.jsonl'));
  },
);
