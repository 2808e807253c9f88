/** One piece of an agent's work within the hyper-step, and a vertex of the operation graph. */
export class Operation {
  readonly before: Operation[] = [];
  readonly after: Operation[] = [];
  /** The earliest it can start, and the longest path that follows its end. Set by `measurePaths`. */
  head = 0;
  tail = 0;

  constructor(
    readonly agent: number,
    readonly kind: 'input' | 'state' | 'output',
    /** The part of the hyper-step at which it falls, up to 1. */
    readonly time: number,
    /** Orders the operations of one time, as microsteps do. */
    readonly level: number,
    /** Wall seconds. */
    readonly cost: number,
    /** For an input: the agent that sends it, and how many events that is. */
    readonly from?: { readonly agent: number; readonly events: number },
  ) {}

  precede(later: Operation): void {
    this.after.push(later);
    later.before.push(this);
  }
}

/** The wall seconds of each agent's operations. */
export function workByAgent(operations: readonly Operation[]): Map<number, number> {
  const work = new Map<number, number>();
  for (const { agent, cost } of operations) work.set(agent, (work.get(agent) ?? 0) + cost);
  return work;
}

/** Sets each operation's `head` and `tail`, and returns the length of the critical path. */
export function measurePaths(operations: readonly Operation[]): number {
  const waiting = new Map(operations.map((operation) => [operation, operation.before.length]));
  const sorted = operations.filter(({ before }) => before.length === 0);
  let longest = 0;
  for (const operation of sorted) {
    operation.head = operation.before.reduce((most, { head, cost }) => Math.max(most, head + cost), 0);
    longest = Math.max(longest, operation.head + operation.cost);
    for (const later of operation.after) {
      const left = (waiting.get(later) as number) - 1;
      waiting.set(later, left);
      if (left === 0) sorted.push(later);
    }
  }
  if (sorted.length < operations.length) throw new Error('the operation graph has a cycle');
  for (const operation of sorted.reverse())
    operation.tail = operation.after.reduce((most, { tail, cost }) => Math.max(most, tail + cost), 0);
  return longest;
}

/** The longest chain of operations. `measurePaths` must have been called. */
export function criticalPath(operations: readonly Operation[]): Operation[] {
  const path: Operation[] = [];
  for (let choice = operations.filter(({ before }) => before.length === 0); choice.length > 0; ) {
    const next = choice.reduce((a, b) => (b.cost + b.tail > a.cost + a.tail ? b : a));
    path.push(next);
    choice = next.after;
  }
  return path;
}
