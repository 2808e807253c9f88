import type { Log } from '../values/log.js';
import type { MaybePromise } from '../values/maybe-promise.js';
import type { Port } from '../values/port.js';
import type { Value } from '../values/value.js';

/** One value that an observer is given, or that is read from its file. */
export interface Sample {
  /** Seconds, and the same as an exact decimal. */
  readonly time: number;
  readonly stamp: string;
  /** Zero in CSV and Parquet, and with `every`. */
  readonly microstep: number;
  /** Its reference, such as `plant.y`. */
  readonly port: string;
  readonly value: Value;
}

export interface ObserverContext {
  readonly name: string;
  readonly log: Log;
}

export interface ObservedRun {
  readonly resultsFolder: string;
  /** Named by their references. A pattern may find more when agents join. */
  readonly ports: readonly Pick<Port, 'name' | 'type' | 'kind' | 'unit'>[];
}

/** A user's own observer. Calls never overlap: a promise is awaited before the next. What it throws fails the run. */
export interface ObserverModule {
  start?(run: ObservedRun): MaybePromise<unknown>;
  /** Takes each value, in tag order. The value is its own. */
  observe(sample: Sample): MaybePromise<unknown>;
  /** Called once after `start`, even if the run has failed or was interrupted. */
  close?(completed: boolean): MaybePromise<unknown>;
}

/** The default export of an observer's `module`. `consort check` calls it too, so files are opened in `start`. */
export type ObserverFactory<Parameters = Record<string, unknown>> = (
  parameters: Parameters,
  context: ObserverContext,
) => MaybePromise<ObserverModule>;
