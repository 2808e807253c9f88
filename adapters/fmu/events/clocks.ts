import type { OutputSink, Value, Wiring } from 'consort/adapter';
import { isClocked, isTimedClock, type Variable } from '../description/variable.js';
import type { Instance } from '../instance.js';
import type { PortTable } from '../ports.js';
import { Reader, Writer } from '../transfer.js';
import { Timer } from './timer.js';

/** An FMU's clocks, and the variables that have a value only at their ticks. Clocks go by reference. */
export class Clocks {
  private readonly timers: readonly Timer[];
  /** Every clock's position among the variables. */
  private readonly positions = new Map<number, number>();
  private readonly activator: Writer;
  private readonly outputClocks: Reader;
  private readonly inputs: Writer;
  /** The clocks and clocked variables in use as outputs. A clock needs no reader. */
  private readonly outputs: readonly { port: number; clocks: readonly number[]; reader?: Reader }[];
  /** The ticks that have arrived for each triggered clock, and the values that wait for a tick. */
  private readonly triggers = new Map<number, number>();
  private readonly held = new Map<number, Value>();

  constructor(
    instance: Instance,
    private readonly table: PortTable,
    wiring: Wiring,
    private readonly news: OutputSink,
  ) {
    const { variables, inputVariables } = table;
    for (const [at, { type, reference }] of variables.entries()) {
      if (type === 'Clock' && !this.positions.has(reference)) this.positions.set(reference, at);
    }
    const clocks = [...this.positions.values()];
    const having = (causality: string): number[] =>
      clocks.filter((at) => variables[at].causality === causality);
    this.timers = clocks.flatMap((at) =>
      isTimedClock(variables[at]) ? new Timer(instance, variables[at]) : [],
    );
    this.activator = new Writer(instance, variables, having('input'));
    this.outputClocks = new Reader(instance, variables, having('output'));
    const clocked = wiring.inputs.flatMap(({ port }) => (isClockedValue(inputVariables[port]) ? port : []));
    this.inputs = new Writer(instance, inputVariables, clocked);
    this.outputs = wiring.outputs.flatMap((port) => {
      const variable = variables[port];
      if (!variable || !isClocked(variable)) return [];
      if (variable.type === 'Clock') return { port, clocks: [variable.reference] };
      return { port, clocks: variable.clocks ?? [], reader: new Reader(instance, variables, [port]) };
    });
  }

  get isTriggered(): boolean {
    return this.triggers.size > 0;
  }

  get nextTick(): number {
    return this.timers.reduce((earliest, { next }) => Math.min(earliest, next), Infinity);
  }

  /** Takes a value for a clock or a clocked input. Anything but `false` ticks a clock. */
  take(port: number, value: Value): void {
    const { type, reference } = this.table.inputVariables[port];
    if (type !== 'Clock') this.held.set(port, value);
    else if (value !== false) this.triggers.set(reference, (this.triggers.get(reference) ?? 0) + 1);
  }

  start(time: number): void {
    for (const timer of this.timers) timer.start(time);
  }

  /** Does the clocks' part in one round of an event. Timers tick if they are due by `time`. */
  activate(time: number): void {
    if (this.positions.size === 0) return;
    const active = new Set<number>();
    for (const timer of this.timers.filter(({ next }) => next <= time)) {
      active.add(timer.clock.reference);
      timer.tick();
    }
    for (const [clock, ticks] of this.triggers) {
      active.add(clock);
      if (ticks > 1) this.triggers.set(clock, ticks - 1);
      else this.triggers.delete(clock);
    }
    for (const clock of active) this.activator.set(this.positions.get(clock) as number, true);
    this.activator.flush();
    this.release(active);
    this.outputClocks.read({ push: (at, isOn) => isOn && active.add(this.table.variables[at].reference) });
    this.release(active);
    for (const { port, clocks, reader } of this.outputs) {
      if (!clocks.some((clock) => active.has(clock))) continue;
      if (reader) reader.read(this.news);
      else this.news.push(port, true);
    }
  }

  reschedule(time: number): void {
    for (const timer of this.timers) timer.reschedule(time);
  }

  private release(active: ReadonlySet<number>): void {
    for (const [port, value] of this.held) {
      if (!this.table.inputVariables[port].clocks?.some((clock) => active.has(clock))) continue;
      this.inputs.set(port, value);
      this.held.delete(port);
    }
    this.inputs.flush();
  }
}

function isClockedValue(variable: Variable): boolean {
  return variable.type !== 'Clock' && isClocked(variable);
}
