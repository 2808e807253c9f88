import type { Log, PortDeclaration } from 'consort/adapter';

// biome-ignore lint/suspicious/noExplicitAny: each module has ports and messages of its own.
type Values = Record<string, any>;

export interface Patience {
  /** Simulated seconds. */
  readonly timeout?: number;
}

export type Body<Inputs = Values, Outputs = Values> = (self: Actor<Inputs, Outputs>) => unknown;

/** Tests the last value of each input. */
export type Condition<Inputs = Values> = (inputs: Readonly<Partial<Inputs>>) => unknown;

/** A program in simulated time. Only it may call its methods, except for `suspend`, `resume` and `kill`. */
export interface Actor<Inputs = Values, Outputs = Values> {
  readonly name: string;
  readonly state: 'live' | 'suspended' | 'ended' | 'killed';
  readonly log: Log;
  /** Simulated seconds. */
  now(): number;
  /** Draws from [0, 1). The stream is fixed by the scenario's seed and the agent's name. */
  random(): number;

  sleep(seconds: number): Promise<void>;
  /** The message is not copied, and cannot be `undefined`. */
  send(mailbox: string, message: unknown, options?: { readonly delay?: number }): void;
  /** Each event input is the mailbox of its name. */
  receive<Message = Values[string]>(mailbox: string): Promise<Message>;
  /** Undefined at the time-out. */
  receive<Message = Values[string]>(mailbox: string, options: Patience): Promise<Message | undefined>;

  read<Name extends keyof Inputs & string>(input: Name): Inputs[Name] | undefined;
  write<Name extends keyof Outputs & string>(output: Name, value: Outputs[Name]): void;
  /** False at the time-out. */
  until(condition: Condition<Inputs>, options?: Patience): Promise<boolean>;
  /** Starts an actor that runs once the condition holds. Killing it drops the condition. */
  when(condition: Condition<Inputs>, body: Body<Inputs, Outputs>): Actor<Inputs, Outputs>;

  spawn(name: string, body: Body<Inputs, Outputs>): Actor<Inputs, Outputs>;
  /** False at the time-out. */
  join(other: Actor<Inputs, Outputs>, options?: Patience): Promise<boolean>;
  /** The newest live actor of that name. */
  find(name: string): Actor<Inputs, Outputs> | undefined;
  /** All other live actors, oldest first. */
  others(): Actor<Inputs, Outputs>[];
  /** The callback may send and write, but not wait. */
  onExit(callback: () => void): void;

  /** For the actor itself, the promise resolves when it is resumed. */
  suspend(): Promise<void>;
  resume(): void;
  /** It never runs again, not even its `finally` blocks. */
  kill(): void;
}

export interface ActorsModel<Inputs = Values, Outputs = Values> {
  readonly inputs?: { readonly [Name in keyof Inputs]: PortDeclaration };
  readonly outputs?: { readonly [Name in keyof Outputs]: PortDeclaration };
  /** A guarantee, in seconds: no input brings an output forward to sooner than this after it. */
  readonly lookahead?: number;
  /** Those that run from the start, in this order. */
  readonly actors: Readonly<Record<string, Body<Inputs, Outputs>>>;
}

export interface ActorsContext {
  /** The agent's name, and its position in its `count` group. */
  readonly name: string;
  readonly index: number;
  readonly log: Log;
}

/** The default export of an actors module. It is called once for each agent. */
export type ActorsFactory<Parameters = Record<string, unknown>, Inputs = Values, Outputs = Values> = (
  parameters: Parameters,
  context: ActorsContext,
) => ActorsModel<Inputs, Outputs> | Promise<ActorsModel<Inputs, Outputs>>;
