import { messageOf, type OutputQueue, type Value } from 'consort/adapter';
import type { BaseType, Variable } from './description/variable.js';
import type { Instance } from './instance.js';
import { type Batch, createBatch } from './native/batch.js';
import type { Accessor } from './native/binding.js';

/** The ports of one base type, which cross the C boundary in one call. */
interface Group {
  readonly ports: readonly number[];
  readonly batch: Batch;
  readonly accessor: Accessor;
}

function groupByType(
  { binding }: Instance,
  direction: 'Get' | 'Set',
  variables: readonly Variable[],
  used: readonly number[],
): Group[] {
  const portsOf = new Map<BaseType, number[]>();
  for (const port of used) {
    const { type } = variables[port];
    if (!portsOf.has(type)) portsOf.set(type, []);
    portsOf.get(type)?.push(port);
  }
  return [...portsOf].map(([type, ports]) => ({
    ports,
    batch: createBatch(type, ports.length, binding.booleanBytes),
    accessor: binding.accessor(direction, type),
  }));
}

/** Reads a fixed set of variables. A port is a position in `variables`. */
export class Reader {
  private readonly groups: readonly Group[];

  constructor(
    private readonly instance: Instance,
    variables: readonly Variable[],
    used: readonly number[],
  ) {
    this.groups = groupByType(instance, 'Get', variables, used);
    for (const { ports, batch } of this.groups) {
      batch.references.set(ports.map((port) => variables[port].reference));
    }
  }

  read(outputs: Pick<OutputQueue, 'push'>): void {
    for (const { ports, batch, accessor } of this.groups) {
      this.instance.check(accessor.call(batch, ports.length), accessor.name);
      for (let slot = 0; slot < ports.length; slot++) outputs.push(ports[slot], batch.get(slot));
    }
  }
}

interface PendingGroup extends Group {
  count: number;
}

/** Where a variable's pending value is. Aliases share one, so the latest value wins. */
interface Cell {
  readonly group: PendingGroup;
  readonly reference: number;
  slot: number;
}

/**
 * Gathers values until `flush`. Only variables that got one are set: the others keep their start values,
 * and a tunable parameter does not make the FMU recompute at every step.
 */
export class Writer {
  private readonly groups: readonly PendingGroup[];
  private readonly cells: Cell[] = [];

  constructor(
    private readonly instance: Instance,
    private readonly variables: readonly Variable[],
    used: readonly number[],
  ) {
    this.groups = groupByType(instance, 'Set', variables, used).map((group) => ({ ...group, count: 0 }));
    for (const group of this.groups) {
      const shared = new Map<number, Cell>();
      for (const port of group.ports) {
        const { reference } = variables[port];
        this.cells[port] = shared.get(reference) ?? { group, reference, slot: 0 };
        shared.set(reference, this.cells[port]);
      }
    }
  }

  set(port: number, value: Value): void {
    const cell = this.cells[port];
    const { group, reference } = cell;
    const isPending = cell.slot < group.count && group.batch.references[cell.slot] === reference;
    if (!isPending) {
      cell.slot = group.count++;
      group.batch.references[cell.slot] = reference;
    }
    try {
      group.batch.put(cell.slot, value);
    } catch (error) {
      throw new RangeError(`cannot set "${this.variables[port].name}": ${messageOf(error)}.`);
    }
  }

  flush(): void {
    for (const group of this.groups) {
      if (group.count === 0) continue;
      this.instance.check(group.accessor.call(group.batch, group.count), group.accessor.name);
      group.count = 0;
    }
  }
}

export interface Assignment {
  readonly variable: Variable;
  readonly value: Value;
}

/** Sets some variables once. */
export function assign(instance: Instance, assignments: readonly Assignment[]): void {
  const variables = assignments.map(({ variable }) => variable);
  const writer = new Writer(instance, variables, [...variables.keys()]);
  for (const [port, { value }] of assignments.entries()) writer.set(port, value);
  writer.flush();
}
