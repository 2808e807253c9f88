import type { Side } from './judge.js';
import type { Point } from './source.js';

/** Hands over the points of two streams in the order of time, with one stretch of each in memory. */
export async function merge(
  streams: readonly AsyncIterable<readonly Point[]>[],
  take: (side: Side, point: Point) => void,
): Promise<void> {
  const cursors = streams.map((stream) => ({
    source: stream[Symbol.asyncIterator](),
    points: [] as readonly Point[],
    at: 0,
    isDone: false,
  }));
  const [a, b] = cursors;
  for (;;) {
    for (const cursor of cursors) {
      while (!cursor.isDone && cursor.at === cursor.points.length) {
        const { done = false, value = [] } = await cursor.source.next();
        Object.assign(cursor, { points: value, at: 0, isDone: done });
      }
    }
    if (a.isDone && b.isDone) return;
    if (b.isDone || (!a.isDone && a.points[a.at].time <= b.points[b.at].time)) take(0, a.points[a.at++]);
    else take(1, b.points[b.at++]);
  }
}
