import { measurePaths, type Operation } from './operation.js';

/**
 * A simulator does one thing at a time, so its operations exclude each other. This puts each agent's in an
 * order, by the acyclic-orientation heuristic of Saidi, Pernet and Sorel (2017): the operation that can start
 * first, and has the least slack among equals, takes the rank that lengthens the critical path least.
 */
export function orient(operations: readonly Operation[]): void {
  const ordered = new Map<number, Operation[]>();
  const pending = new Set(operations);
  while (pending.size > 0) {
    measurePaths(operations);
    const operation = [...pending].reduce((a, b) =>
      b.head < a.head || (b.head === a.head && b.cost + b.tail > a.cost + a.tail) ? b : a,
    );
    pending.delete(operation);
    const list = ordered.get(operation.agent) ?? [];
    ordered.set(operation.agent, list);
    const rank = bestRank(operation, list);
    list[rank - 1]?.precede(operation);
    if (rank < list.length) operation.precede(list[rank]);
    list.splice(rank, 0, operation);
  }
}

/** Nothing that follows the operation has been ordered yet, so any rank after its ancestors leaves no cycle. */
function bestRank(operation: Operation, list: readonly Operation[]): number {
  const ancestors = new Set(operation.before);
  for (const ancestor of ancestors) for (const earlier of ancestor.before) ancestors.add(earlier);
  const pathAt = (rank: number): number => {
    const [previous, next] = [list[rank - 1], list[rank]];
    const head = Math.max(operation.head, previous ? previous.head + previous.cost : 0);
    return head + operation.cost + Math.max(operation.tail, next ? next.cost + next.tail : 0);
  };
  let best = list.length;
  for (let rank = best - 1; rank >= 0 && !ancestors.has(list[rank]); rank--)
    if (pathAt(rank) < pathAt(best)) best = rank;
  return best;
}
