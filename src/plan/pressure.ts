import { measurePaths, type Operation, workByAgent } from './operation.js';
import { OVERHEADS } from './overheads.js';

export interface Schedule {
  /** By agent, the thread of its last operation. */
  readonly threadOf: ReadonlyMap<number, number>;
  /** Wall seconds for one hyper-step. */
  readonly makespan: number;
}

interface Offer {
  readonly operation: Operation;
  readonly thread: number;
  readonly end: number;
  readonly pressure: number;
}

/**
 * Allocates operations to threads by schedule pressure: how much an operation, on a thread, would lengthen
 * the critical path. Each that is ready finds the thread where that is least, and the most urgent goes first.
 *
 * @param staysPut Whether an agent's first operation decides for all. Its thread then owes it the rest.
 */
export function allocate(operations: readonly Operation[], threads: number, staysPut: boolean): Schedule {
  const critical = measurePaths(operations);
  const threadOf = new Map<number, number>();
  const placed = new Map<Operation, Offer>();
  const free = new Array<number>(threads).fill(0);
  const owed = new Array<number>(threads).fill(0);
  const workOf = workByAgent(operations);

  const offer = (operation: Operation, thread: number): Offer => {
    let start = free[thread];
    for (const earlier of operation.before) {
      const { end, thread: other } = placed.get(earlier) as Offer;
      start = Math.max(start, other === thread ? end : end + OVERHEADS.handOver);
    }
    const end = start + operation.cost;
    const isNew = staysPut && !threadOf.has(operation.agent);
    const load = isNew ? free[thread] + owed[thread] + (workOf.get(operation.agent) as number) : 0;
    return { operation, thread, end, pressure: Math.max(end + operation.tail, load) - critical };
  };
  const bestOffer = (operation: Operation): Offer => {
    const own = staysPut ? threadOf.get(operation.agent) : undefined;
    if (own !== undefined) return offer(operation, own);
    return free
      .map((_, thread) => offer(operation, thread))
      .reduce((a, b) => (b.pressure < a.pressure ? b : a));
  };

  const ready = new Set(operations.filter(({ before }) => before.length === 0));
  while (ready.size > 0) {
    const chosen = [...ready].map(bestOffer).reduce((a, b) => (b.pressure > a.pressure ? b : a));
    const { operation, thread, end } = chosen;
    if (!threadOf.has(operation.agent)) owed[thread] += workOf.get(operation.agent) as number;
    owed[thread] -= operation.cost;
    threadOf.set(operation.agent, thread);
    free[thread] = end;
    placed.set(operation, chosen);
    ready.delete(operation);
    for (const later of operation.after) if (later.before.every((one) => placed.has(one))) ready.add(later);
  }
  return { threadOf, makespan: Math.max(...free) };
}
