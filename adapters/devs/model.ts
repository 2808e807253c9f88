import type { Log, PortDeclaration } from 'consort/adapter';

/** Port names and the TypeScript type of each one's values: `{ ball: number }`. */
type DevsValues = Record<string, unknown>;

/** The values that came at one tag, in coupling order. A port that got none is absent. The model owns it. */
export type DevsBag<Inputs = DevsValues> = { [Name in keyof Inputs]?: Inputs[Name][] };

/** Sends a copy of a value. It works only while `output` runs. */
export type DevsEmit<Outputs = DevsValues> = <Name extends keyof Outputs & string>(
  port: Name,
  value: Outputs[Name],
) => void;

interface DevsInterface<Inputs, Outputs> {
  readonly inputs?: { readonly [Name in keyof Inputs]: PortDeclaration };
  readonly outputs?: { readonly [Name in keyof Outputs]: PortDeclaration };
  /**
   * A guarantee, in seconds: after an input, there is no output before this much time has passed or before
   * the internal event that was already due, whichever is earlier. Only the outermost model's is used.
   */
  readonly lookahead?: number;
}

/** A Parallel DEVS atomic model. Its methods are synchronous and its times are in seconds. */
export interface AtomicModel<Inputs = DevsValues, Outputs = DevsValues>
  extends DevsInterface<Inputs, Outputs> {
  /** The time to the next internal event, or `Infinity`. Asked at the start and after each transition. */
  timeAdvance?(): number;
  /** Runs just before `internal` or `confluent`. */
  output?(emit: DevsEmit<Outputs>): void;
  internal?(): void;
  /** Takes the inputs of one tag, `elapsed` seconds after the last transition. */
  external?(elapsed: number, inputs: DevsBag<Inputs>): void;
  /** Takes inputs that come with the internal event. By default: `internal()`, then `external(0, inputs)`. */
  confluent?(inputs: DevsBag<Inputs>): void;
}

/** Each end is `component.port`, or a bare name for a port of the coupled model itself. */
export interface DevsCoupling {
  readonly from: string;
  readonly to: string;
}

/** A network of models that runs inside one agent. */
export interface CoupledModel extends DevsInterface<DevsValues, DevsValues> {
  readonly components: Readonly<Record<string, DevsModel>>;
  readonly couplings?: readonly DevsCoupling[];
}

// biome-ignore lint/suspicious/noExplicitAny: each model has ports of its own, which `unknown` would refuse.
export type DevsModel = AtomicModel<any, any> | CoupledModel;

export interface DevsContext {
  /** The agent's name. */
  readonly name: string;
  /** The agent's position in its `count` group; 0 without one. */
  readonly index: number;
  /** With `perSender`, the agent that this instance was made for. */
  readonly sender?: string;
  /** The simulated time, in seconds or the agent's `timeUnit`. */
  now(): number;
  /** Draws from [0, 1). The stream is fixed by the scenario's seed and the agent's name. */
  random(): number;
  readonly log: Log;
}

/** The default export of a DEVS module. It is called once for each agent. */
export type DevsFactory<Parameters = Record<string, unknown>, Model extends DevsModel = DevsModel> = (
  parameters: Parameters,
  context: DevsContext,
) => Model | Promise<Model>;
