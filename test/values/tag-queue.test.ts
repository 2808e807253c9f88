import fc from 'fast-check';
import { expect, it } from 'vitest';
import { TagQueue } from '../../src/values/tag-queue.js';

it('always has the least tag first, and the lowest rank among equals', () => {
  const size = 13;
  const move = fc.tuple(fc.nat(size - 1), fc.oneof(fc.nat(5), fc.constant(Infinity)), fc.nat(1));
  const property = fc.property(fc.array(move, { size: 'large' }), (moves) => {
    const queue = new TagQueue();
    const entries = Array.from({ length: size }, (_, item) => queue.add(item));
    const keys = entries.map(() => Infinity);
    for (const [item, tick, microstep] of moves) {
      queue.move(entries[item], tick, tick === Infinity ? 0 : microstep);
      keys[item] = 2 * tick + microstep;
      const least = Math.min(...keys);
      expect(queue.first.item).toBe(least === Infinity ? undefined : keys.indexOf(least));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
