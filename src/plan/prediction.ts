import type { Operation } from './operation.js';
import { OVERHEADS } from './overheads.js';

/**
 * The wall seconds of one hyper-step as threads really run it: each takes its operations in the order of
 * their tags, and pays for the frames to and from the others. The graph must not have been oriented.
 */
export function predict(operations: readonly Operation[], threadOf: ReadonlyMap<number, number>): number {
  const free: number[] = [];
  const ends = new Map<Operation, number>();
  const frames = new Set<string>();
  for (const operation of operations) {
    const thread = threadOf.get(operation.agent) as number;
    const source = operation.from && (threadOf.get(operation.from.agent) as number);
    let start = free[thread] ?? 0;
    if (operation.from && source !== undefined && source !== thread) {
      const frame = `${source} ${thread} ${operation.time} ${operation.level}`;
      const overhead = operation.from.events * OVERHEADS.event + (frames.has(frame) ? 0 : OVERHEADS.frame);
      frames.add(frame);
      free[source] = (free[source] ?? 0) + overhead;
      for (const earlier of operation.before) start = Math.max(start, ends.get(earlier) ?? 0);
      start += overhead;
    }
    free[thread] = start + operation.cost;
    ends.set(operation, free[thread]);
  }
  return free.reduce((a, b) => Math.max(a, b), 0);
}
