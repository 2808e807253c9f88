import type { ZodType } from 'zod';
import type { Log } from '../values/log.js';
import type { MaybePromise } from '../values/maybe-promise.js';
import type { Port, PortKind } from '../values/port.js';
import type { Random } from '../values/random.js';
import type { Tick, Timeline } from '../values/time.js';
import type { Value } from '../values/value.js';

/** Connects one kind of simulator. It is the default export of the module that `adapter:` names. */
export interface Adapter<Options = unknown> {
  /** Checks the agent's keys, all but `adapter` and `count`. Without it they arrive as written. */
  readonly options?: ZodType<Options>;
  /**
   * Loads one model, far enough to know its ports, without simulating. `consort check` stops here.
   * Whatever it throws is reported as bad input; an `InputError` can point at the key or file at fault.
   */
  open(options: Options, context: AgentContext): MaybePromise<ModelArtifact>;
}

/** What Consort offers an adapter, for one agent. */
export interface AgentContext {
  readonly name: string;
  /** The agent's position in its `count` group; 0 without one. */
  readonly index: number;
  /** The names of the inputs that the scenario couples to, for a model that takes whatever it is given. */
  readonly coupledInputs: readonly string[];
  readonly timeline: Timeline;
  readonly log: Log;
  /** A new stream, fixed by the scenario's seed, the agent's name and the label. */
  random(label?: string): Random;
  /** The absolute form of a path written in the scenario. */
  resolve(path: string): string;
  /** The default export of a JavaScript or TypeScript file named in the scenario. Throws `InputError`. */
  importDefault(path: string): Promise<unknown>;
  /** Creates the agent's own folder, which is removed after the run however it ends. */
  temporaryFolder(): string;
  /** Fails the run for a fault that shows between calls, such as a simulator's process dying while idle. */
  fail(error: unknown): void;
}

/** How the scenario uses a model. Ports are positions in the model's `inputs` and `outputs`. */
export interface Wiring {
  /** The coupled inputs. One is fed by signals only if all its sources are signals. */
  readonly inputs: readonly {
    readonly port: number;
    readonly fedBy: PortKind;
    /** Whether an output in `order` waits for this signal. */
    readonly isAwaited?: boolean;
  }[];
  /** The coupled or observed outputs. Others need not be computed. */
  readonly outputs: readonly number[];
  /** For a model with `feedthrough`: the outputs that must wait for inputs of their instant. */
  readonly order?: readonly OutputOrder[];
  /** The run's results folder, for files that the simulator writes itself. */
  readonly resultsFolder: string;
}

/** Which inputs a model's signals follow without delay. From this, the outputs of an instant are put in order. */
export interface Feedthrough {
  dependencies(output: number): readonly number[];
  /** All its outputs are published in one go, so each waits for whatever any does. */
  readonly together?: boolean;
  /** Where waiting would close a loop, the first such model of the loop does not wait. */
  readonly yields?: boolean;
}

export interface OutputOrder {
  readonly port: number;
  /** The first microstep at which the inputs that it follows have their values of the instant. */
  readonly microstep: number;
  readonly loop?: AlgebraicLoop;
}

/** Outputs that follow each other in a circle. They are published again until none moves by `tolerance`. */
export interface AlgebraicLoop {
  readonly name: string;
  readonly tolerance: number;
  /** The part of each move that is published, up to 1. */
  readonly relaxation: number;
  /** An output that still moves after this has not converged. */
  readonly lastMicrostep: number;
}

export interface OutputEvent {
  /** A position in the model's `outputs`. */
  readonly port: number;
  readonly value: unknown;
}

/**
 * A simulator as its m-agent sees it: ports and the four DEVS controls. Times are in ticks.
 *
 * After `setUp` and a first `getNextEventTime`, each tag at which the model has work goes:
 *
 * 1. if the internal event is due: `executeModel`, then `getOutputEvent` until it returns nothing;
 * 2. `setInputEvent` for each input of the tag;
 * 3. `getNextEventTime`, exactly once.
 *
 * Only an internal event makes outputs. To answer an input at once, ask for an event at the same tick.
 * Calls never overlap: a promise is awaited before the next call.
 */
export interface ModelArtifact {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  /**
   * A guarantee: after an input at `t`, there is no output before `t + lookahead` or before the internal
   * event that was already due, whichever is earlier. `Infinity` says that inputs never bring an output
   * forward. The default, zero, is always correct; more lets neighbours wait less. `setUp` may change it.
   */
  readonly lookahead?: Tick;
  readonly feedthrough?: Feedthrough;
  /**
   * By the name of an output, the input whose values it gives out unchanged, as a network does. They keep their
   * sender's unit, and are converted for their receiver.
   */
  readonly passesOn?: ReadonlyMap<string, string>;
  /**
   * A guarantee: once initialized, no input changes the next event, and `setInputEvent` returns no promise.
   * Inputs may then be given late, with their own times and no `getNextEventTime` between them, though
   * always before a later internal event. `setUp` may change it.
   */
  readonly isSampler?: boolean;
  /** The ticks between its steps, if it has a grid. It only guides the sharing out of agents among threads. */
  readonly period?: number;

  /** Called once, before any control. */
  setUp?(wiring: Wiring): MaybePromise<void>;
  /**
   * The tick of the next internal event, or `Infinity`. The current tick means its next microstep.
   * This call ends a tag, so a model that takes a tag's inputs as one bag applies them here.
   */
  getNextEventTime(): MaybePromise<Tick>;
  /** Runs the internal event, which is due at `time`. */
  executeModel(time: Tick, microstep: number): MaybePromise<void>;
  /** Gives the model one input. `time` is never past the next internal event. The value is its own. */
  setInputEvent(time: Tick, port: number, value: Value, microstep: number): MaybePromise<void>;
  /** Takes the next output of the last internal event. It is copied at once, so it can be reused. */
  getOutputEvent(): MaybePromise<OutputEvent | undefined>;

  /** Puts the event that `getNextEventTime` has just announced off until this microstep of its tick. */
  getNextEventMicrostep?(): number;
  /**
   * A faster `executeModel` for a busy simulator; no input arrives before `horizon`. It runs the event due
   * at `time`, and goes on while there is no output and the next event lies at a later tick before
   * `horizon`. It may also stop sooner. It returns the tick of the last event it ran.
   */
  executeUntil?(time: Tick, horizon: Tick): MaybePromise<Tick>;
  /**
   * An extra internal event at the start tick, after all its ordinary microsteps, when initial values have
   * settled. It may make outputs. Until then `lookahead` is not held against the model.
   */
  endInitialization?(): MaybePromise<void>;
  /** Frees the simulator. Called once after `open`, even if the run failed or never started. */
  close?(completed: boolean): MaybePromise<void>;
}
