import {
  type AgentContext,
  copyValue,
  type ModelArtifact,
  type OutputEvent,
  OutputQueue,
  type Port,
  type Random,
  showValue,
  suggest,
  type Tick,
  type Value,
} from 'consort/adapter';
import { Mailboxes } from './mailboxes.js';
import type { Actor, Condition } from './model.js';
import { Scheduler, type Wait } from './scheduler.js';

/** All that the actors of one agent share, behind the four controls. */
export class Stage implements ModelArtifact {
  readonly scheduler: Scheduler;
  readonly mailboxes: Mailboxes;
  readonly random: Random;
  /** Oldest first. */
  readonly live = new Set<Actor>();
  /** The last value of each input. */
  private readonly values: Record<string, Value | undefined>;
  private readonly conditions = new Map<Wait, Condition>();
  private readonly outputPositions: ReadonlyMap<string, number>;
  private readonly queue = new OutputQueue();
  private hasNews = false;

  constructor(
    readonly inputs: readonly Port[],
    readonly outputs: readonly Port[],
    readonly lookahead: Tick,
    readonly context: AgentContext,
  ) {
    this.scheduler = new Scheduler(context.timeline.start);
    this.mailboxes = new Mailboxes(this.scheduler);
    this.random = context.random();
    this.values = Object.fromEntries(inputs.map(({ name }) => [name, undefined]));
    this.outputPositions = new Map(outputs.map(({ name }, position) => [name, position]));
  }

  getNextEventTime(): Tick {
    if (this.hasNews) for (const [wait, condition] of this.conditions) this.test(wait, condition);
    this.hasNews = false;
    this.scheduler.throwIfFailed();
    return this.scheduler.next;
  }

  executeModel(time: Tick): Promise<void> {
    this.scheduler.now = time;
    return this.scheduler.run();
  }

  setInputEvent(time: Tick, port: number, value: Value): void {
    const { name, kind } = this.inputs[port];
    this.scheduler.now = time;
    this.values[name] = value;
    this.hasNews = true;
    if (kind === 'event') this.mailboxes.put(name, value);
  }

  getOutputEvent(): OutputEvent | undefined {
    return this.queue.take();
  }

  read(input: string): Value | undefined {
    if (!Object.hasOwn(this.values, input)) throw unknownPort('input', input, this.inputs);
    return this.values[input];
  }

  write(output: string, value: unknown): void {
    const position = this.outputPositions.get(output);
    if (position === undefined) throw unknownPort('output', output, this.outputs);
    this.queue.push(position, copyValue(value));
  }

  isSignal(name: string): boolean {
    return (
      Object.hasOwn(this.values, name) &&
      this.inputs.some((port) => port.name === name && port.kind === 'signal')
    );
  }

  watch(wait: Wait, condition: Condition): void {
    this.conditions.set(wait, condition);
    wait.leave = () => this.conditions.delete(wait);
    this.test(wait, condition);
  }

  private test(wait: Wait, condition: Condition): void {
    try {
      const holds = condition(this.values);
      if (holds instanceof Promise) throw new Error('it returned a promise. Make it a plain function.');
      if (holds) this.scheduler.end(wait, true);
    } catch (error) {
      this.scheduler.fail(wait.task, 'has a condition that failed', error);
    }
  }
}

function unknownPort(side: string, name: unknown, ports: readonly Port[]): Error {
  const names = ports.map((port) => port.name);
  return new Error(`there is no ${side} ${showValue(name)}. ${suggest(String(name), names)}`);
}
