import { type Log, showValue, type Tick } from 'consort/adapter';
import type { Actor, Body, Condition, Patience } from './model.js';
import { Task, type Wait } from './scheduler.js';
import type { Stage } from './stage.js';

/** An actor as programs see it. What they may not touch is private to the class. */
export class RunningActor implements Actor {
  readonly #task: Task;
  readonly #stage: Stage;
  #onExit: Set<() => void> | undefined;

  constructor(name: string, body: Body, stage: Stage) {
    const { scheduler, live } = stage;
    const task = new Task(name, scheduler.current);
    this.#task = task;
    this.#stage = stage;
    live.add(this);
    const go = async (): Promise<void> => {
      try {
        await body(this);
        // One that ends out of turn was woken by something other than the scheduler.
        this.#expectTurn();
        this.#exit('ended');
      } catch (error) {
        const failure = scheduler.fail(task, 'threw', error ?? String(error));
        if (scheduler.current === undefined) stage.context.fail(failure);
      }
    };
    scheduler.enqueue({ task, go });
  }

  get name(): string {
    return this.#task.name;
  }

  get state(): Actor['state'] {
    return this.#task.state;
  }

  get log(): Log {
    return this.#stage.context.log;
  }

  now(): number {
    return this.#stage.context.timeline.toSeconds(this.#stage.scheduler.now);
  }

  random(): number {
    this.#expectTurn();
    return this.#stage.random();
  }

  sleep(seconds: number): Promise<void> {
    return this.#wait(this.#ticks(seconds, 'sleep'), undefined);
  }

  send(mailbox: string, message: unknown, options?: { readonly delay?: number }): void {
    this.#expectTurn();
    const { mailboxes, scheduler } = this.#stage;
    const ticks = this.#ticks(soleOption(options, 'delay') ?? 0, 'delay');
    this.#checkMailbox(mailbox);
    if (message === undefined) throw new TypeError('a message cannot be undefined, which means a time-out.');
    if (ticks === 0) mailboxes.put(mailbox, message);
    else scheduler.after(ticks, () => mailboxes.put(mailbox, message));
  }

  receive<Message>(mailbox: string, options?: Patience): Promise<Message> {
    this.#checkMailbox(mailbox);
    return this.#wait(this.#timeout(options), undefined, (wait) => this.#stage.mailboxes.take(mailbox, wait));
  }

  read(input: string): unknown {
    return this.#stage.read(input);
  }

  write(output: string, value: unknown): void {
    this.#expectTurn();
    this.#stage.write(output, value);
  }

  until(condition: Condition, options?: Patience): Promise<boolean> {
    return this.#wait(this.#timeout(options), false, (wait) => this.#stage.watch(wait, condition));
  }

  when(condition: Condition, body: Body): Actor {
    // A body that sets its own condition again would otherwise lengthen the name each time.
    const name = this.name.endsWith('.when') ? this.name : `${this.name}.when`;
    return this.spawn(name, async (self) => {
      await self.until(condition);
      await body(self);
    });
  }

  spawn(name: string, body: Body): Actor {
    this.#expectTurn();
    if (typeof name !== 'string' || typeof body !== 'function')
      throw new TypeError("spawn takes a name and a function, as in spawn('worker', async (self) => {}).");
    return new RunningActor(name, body, this.#stage);
  }

  join(other: Actor, options?: Patience): Promise<boolean> {
    if (!(other instanceof RunningActor))
      throw new TypeError(`join takes an actor, not ${showValue(other)}.`);
    return this.#wait(this.#timeout(options), false, (wait) => {
      const end = (): void => this.#stage.scheduler.end(wait, true);
      if (other.#task.isOver) return end();
      other.#addExit(end);
      wait.leave = () => other.#onExit?.delete(end);
    });
  }

  find(name: string): Actor | undefined {
    let newest: Actor | undefined;
    for (const actor of this.#stage.live) if (actor.name === name) newest = actor;
    return newest;
  }

  others(): Actor[] {
    return [...this.#stage.live].filter((actor) => actor !== this);
  }

  onExit(callback: () => void): void {
    this.#expectTurn();
    this.#addExit(() => callback());
  }

  suspend(): Promise<void> {
    const task = this.#task;
    const isSelf = this.#expectAnyTurn() === task;
    if (task.state === 'live') task.state = 'suspended';
    return isSelf ? this.#wait(0, undefined) : Promise.resolve();
  }

  resume(): void {
    const task = this.#task;
    this.#expectAnyTurn();
    if (task.state !== 'suspended') return;
    task.state = 'live';
    for (const turn of task.deferred?.splice(0) ?? []) this.#stage.scheduler.enqueue(turn);
  }

  kill(): void {
    this.#expectAnyTurn();
    this.#exit('killed');
  }

  #exit(state: 'ended' | 'killed'): void {
    const task = this.#task;
    const { scheduler, live } = this.#stage;
    if (task.isOver) return;
    task.state = state;
    live.delete(this);
    for (const wait of task.waits.splice(0)) scheduler.cancel(wait);
    const killer = scheduler.current;
    scheduler.current = task;
    try {
      for (const callback of this.#onExit ?? []) callback();
    } catch (error) {
      scheduler.fail(task, 'threw on exit', error);
    }
    scheduler.current = killer;
  }

  #addExit(callback: () => void): void {
    this.#onExit ??= new Set();
    this.#onExit.add(callback);
  }

  /** @param enter Puts the wait where it can be ended before its time-out. */
  #wait<T>(timeout: Tick, otherwise: unknown, enter?: (wait: Wait) => void): Promise<T> {
    this.#expectTurn();
    if (this.#task.isOver) return new Promise(() => {});
    const wait = this.#stage.scheduler.begin(this.#task, timeout, otherwise);
    enter?.(wait);
    return wait.promise as Promise<T>;
  }

  #timeout(options: Patience | undefined): Tick {
    return this.#ticks(soleOption(options, 'timeout') ?? Infinity, 'timeout');
  }

  #ticks(seconds: unknown, what: string): Tick {
    const { context, scheduler } = this.#stage;
    // The sign is judged after rounding, since `due - now()` can end a hair below zero.
    const ticks = typeof seconds === 'number' ? context.timeline.toTicks(seconds) + 0 : Number.NaN;
    if (!(ticks >= 0))
      throw new RangeError(`a ${what} takes zero or more seconds, not ${showValue(seconds)}.`);
    return scheduler.now + ticks > Number.MAX_SAFE_INTEGER ? Infinity : ticks;
  }

  #checkMailbox(name: unknown): void {
    if (typeof name !== 'string')
      throw new TypeError(`a mailbox is known by its name, not by ${showValue(name)}.`);
    if (this.#stage.isSignal(name))
      throw new Error(`"${name}" is a signal, which is no mailbox. Use read or until, or make it an event.`);
  }

  #expectTurn(): void {
    const { current } = this.#stage.scheduler;
    if (current === this.#task) return;
    const who = current ? `by actor "${current.name}". Give each its own "self".` : OUTSIDE;
    throw this.#outOfTurn(who);
  }

  #expectAnyTurn(): Task {
    const { current } = this.#stage.scheduler;
    if (current) return current;
    throw this.#outOfTurn(OUTSIDE);
  }

  #outOfTurn(who: string): Error {
    const { scheduler, context } = this.#stage;
    const failure = scheduler.fail(this.#task, `was driven out of its turn, ${who}`);
    if (!scheduler.current) context.fail(failure);
    return failure;
  }
}

/** The value under the one key that a call's options may have. */
function soleOption(options: unknown, key: string): unknown {
  if (options === undefined || options === null) return undefined;
  if (typeof options !== 'object')
    throw new TypeError(`a ${key} is written { ${key}: ${showValue(options)} }.`);
  for (const other in options) {
    if (other !== key) throw new TypeError(`there is no option "${other}" here. Did you mean "${key}"?`);
  }
  return (options as Record<string, unknown>)[key];
}

const OUTSIDE =
  'from outside simulated time, as by a timer or a callback. Use its sleep, receive or until instead.';
