import { messageOf, type OutputSink, type Value } from 'consort/adapter';
import { type BaseType, elementCount, type Variable } from './description/variable.js';
import type { Instance } from './instance.js';
import { type Batch, createBatch } from './native/batch.js';
import type { Accessor } from './native/binding.js';

/** The ports of one base type, which cross the C boundary in one call. */
interface Group {
  readonly ports: readonly number[];
  readonly batch: Batch;
  readonly accessor: Accessor;
  /** The number of elements, where an array has many. */
  size: number;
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
  return [...portsOf].map(([type, ports]) => {
    const size = ports.reduce((sum, port) => sum + elementCount(variables[port]), 0);
    const batch = createBatch(type, Math.max(size, ports.length), binding.booleanBytes);
    return { ports, size, batch, accessor: binding.accessor(direction, type) };
  });
}

function negate(value: Value): Value {
  return typeof value === 'boolean' ? !value : -(value as number);
}

/** Reads a fixed set of variables. A port is a position in `variables`. */
export class Reader {
  private readonly groups: readonly Group[];

  constructor(
    private readonly instance: Instance,
    private readonly variables: readonly Variable[],
    used: readonly number[],
  ) {
    this.groups = groupByType(instance, 'Get', variables, used);
    for (const { ports, batch } of this.groups) {
      batch.references.set(ports.map((port) => variables[port].reference));
    }
  }

  read(outputs: OutputSink): void {
    for (const { ports, size, batch, accessor } of this.groups) {
      this.instance.check(accessor.call(batch, ports.length, size), accessor.name);
      let slot = 0;
      for (const port of ports) {
        const variable = this.variables[port];
        if (variable.shape) {
          const length = elementCount(variable);
          outputs.push(port, batch.slice(slot, length));
          slot += length;
        } else {
          const value = batch.get(slot++);
          outputs.push(port, variable.negated ? negate(value) : value);
        }
      }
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
  /** Its places among the batch's references, and among its values. */
  position: number;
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
    const groups = groupByType(instance, 'Set', variables, used);
    this.groups = groups.map((group) => ({ ...group, count: 0, size: 0 }));
    for (const group of this.groups) {
      const shared = new Map<number, Cell>();
      for (const port of group.ports) {
        const { reference } = variables[port];
        this.cells[port] = shared.get(reference) ?? { group, reference, position: 0, slot: 0 };
        shared.set(reference, this.cells[port]);
      }
    }
  }

  set(port: number, value: Value): void {
    const variable = this.variables[port];
    const cell = this.cells[port];
    const { group, reference } = cell;
    const size = variable.shape ? elementCount(variable) : 1;
    const isPending = cell.position < group.count && group.batch.references[cell.position] === reference;
    if (!isPending) {
      cell.position = group.count++;
      cell.slot = group.size;
      group.size += size;
      group.batch.references[cell.position] = reference;
    }
    try {
      if (variable.shape) group.batch.putAll(cell.slot, size, value as Value[]);
      else group.batch.put(cell.slot, variable.negated ? negate(value) : value);
    } catch (error) {
      throw new RangeError(`cannot set "${variable.name}": ${messageOf(error)}.`);
    }
  }

  flush(): void {
    for (const group of this.groups) {
      if (group.count === 0) continue;
      this.instance.check(group.accessor.call(group.batch, group.count, group.size), group.accessor.name);
      group.count = group.size = 0;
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
