import { type Entry, messageOf, TagQueue, type Tick } from 'consort/adapter';

const MOST_TURNS = 250_000;

/** What the scheduler knows of an actor. */
export class Task {
  state: 'live' | 'suspended' | 'ended' | 'killed' = 'live';
  /** Those that it has begun and not yet been woken from. */
  waits: Wait[] = [];
  /** Turns that came up while it was suspended. */
  deferred: Turn[] | undefined = undefined;
  /** The last internal event in which it had a turn, and how many. */
  event: number;
  turns: number;

  /** It counts on from its parent's turns, since actors that spawn each other can also loop for ever. */
  constructor(
    readonly name: string,
    parent: Task | undefined,
  ) {
    this.event = parent?.event ?? -1;
    this.turns = parent?.turns ?? 0;
  }

  get isOver(): boolean {
    return this.state === 'ended' || this.state === 'killed';
  }
}

interface Turn {
  readonly task: Task;
  go(): void;
}

/** One promise of an actor's. Whoever ends it first decides its outcome. */
export class Wait implements Turn {
  readonly promise: Promise<unknown>;
  timer: Entry<() => void> | undefined = undefined;
  /** Takes it out of whatever it waits in. */
  leave: (() => void) | undefined = undefined;
  outcome: unknown = undefined;
  private resolve!: (outcome: unknown) => void;

  constructor(readonly task: Task) {
    this.promise = new Promise((resolve) => {
      this.resolve = resolve;
    });
  }

  go(): void {
    const { waits } = this.task;
    waits.splice(waits.indexOf(this), 1);
    this.resolve(this.outcome);
  }
}

/** Runs actors one at a time, in the order in which they became ready. */
export class Scheduler {
  /** The actor whose turn it is. */
  current: Task | undefined = undefined;
  private readonly timers = new TagQueue<() => void>();
  private ready: Turn[] = [];
  private events = 0;
  private failure: Error | undefined = undefined;

  constructor(public now: Tick) {}

  get next(): Tick {
    return this.ready.length > 0 ? this.now : this.timers.first.tick;
  }

  /** Those of one tick go off in the order they were set. */
  after(ticks: Tick, act: () => void): Entry<() => void> {
    const timer = this.timers.add(act);
    this.timers.move(timer, this.now + ticks, 0);
    return timer;
  }

  /** @param timeout After so many ticks it ends with `otherwise`. */
  begin(task: Task, timeout: Tick, otherwise?: unknown): Wait {
    const wait = new Wait(task);
    task.waits.push(wait);
    if (timeout < Infinity) wait.timer = this.after(timeout, () => this.end(wait, otherwise));
    return wait;
  }

  end(wait: Wait, outcome?: unknown): void {
    this.cancel(wait);
    wait.outcome = outcome;
    this.enqueue(wait);
  }

  cancel(wait: Wait): void {
    if (wait.timer) this.timers.move(wait.timer, Infinity, 0);
    wait.leave?.();
    wait.timer = wait.leave = undefined;
  }

  enqueue(turn: Turn): void {
    this.ready.push(turn);
  }

  /** Fails the run once the turn in hand is over. The actor's own code cannot catch this. */
  fail(task: Task, what: string, cause?: unknown): Error {
    const error = new Error(
      `actor "${task.name}" ${what}${cause === undefined ? '' : `: ${messageOf(cause)}`}`,
    );
    if (cause instanceof Error) error.stack = cause.stack;
    this.failure ??= error;
    return error;
  }

  /** Runs all that is due now, and all that this makes ready. */
  async run(): Promise<void> {
    const { timers } = this;
    this.events++;
    // From here on this runs as a microtask, and Node takes up its next tick only when none of those is left.
    await undefined;
    while (this.next === this.now) {
      while (timers.first.tick === this.now) {
        const { item: act } = timers.first;
        timers.move(timers.first, Infinity, 0);
        act();
      }
      const round = this.ready;
      this.ready = [];
      for (const turn of round) {
        if (!this.admit(turn)) continue;
        this.count(turn.task);
        this.current = turn.task;
        turn.go();
        await new Promise((resolve) => process.nextTick(resolve));
        this.current = undefined;
        this.check(turn.task);
      }
    }
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  private admit(turn: Turn): boolean {
    const { task } = turn;
    if (task.state === 'suspended') {
      task.deferred ??= [];
      task.deferred.push(turn);
    }
    return task.state === 'live';
  }

  private count(task: Task): void {
    task.turns = task.event === this.events ? task.turns + 1 : 1;
    task.event = this.events;
  }

  private check(task: Task): void {
    if (task.turns > MOST_TURNS)
      this.fail(
        task,
        `has had ${MOST_TURNS} turns while no time passed. Let its loop sleep for more than zero, and do not wait again for a condition that still holds.`,
      );
    if (!task.isOver && task.waits.length === 0) {
      this.fail(
        task,
        "awaits something outside simulated time, such as a timer, a file or another actor's promise. Await " +
          'only its own sleep, receive, until, join and suspend, and load what it needs in the factory.',
      );
    }
    this.throwIfFailed();
  }
}
