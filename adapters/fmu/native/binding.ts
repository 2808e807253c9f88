import type { BaseType } from '../description/variable.js';
import type { Batch } from './batch.js';

/** What an FMI function returns. The numbers are the same in every version. */
export const Status = { OK: 0, Warning: 1, Discard: 2, Error: 3, Fatal: 4 } as const;

export interface Instantiation {
  readonly name: string;
  readonly token: string;
  /** The absolute path of the FMU's `resources` folder. */
  readonly resources: string;
  readonly debugLog: boolean;
  /** Takes each message of the FMU, with its arguments filled in. */
  readonly onMessage: (status: number, message: string) => void;
}

/** Times are in seconds. */
export interface Experiment {
  readonly start: number;
  readonly stop?: number;
  readonly tolerance?: number;
}

/** A getter or setter of one type. `call` transfers the first `count` variables of a batch. */
export interface Accessor {
  readonly name: string;
  readonly call: (batch: Batch, count: number) => number;
}

/**
 * One FMI version's C functions for one instance. A binding only translates: it keeps no mode and judges
 * no status. Its constructor binds what every run needs; the rest is bound on first use.
 */
export interface Binding {
  /** `fmi2` or `fmi3`, to name functions in messages. */
  readonly prefix: string;
  readonly booleanBytes: 1 | 4;
  /** False if the FMU refuses. */
  instantiate(settings: Instantiation): boolean;
  enterInitialization(experiment: Experiment): number;
  exitInitialization(): number;
  accessor(direction: 'Get' | 'Set', type: BaseType): Accessor;
  doStep(time: number, span: number): number;
  /** Whether the FMU asked to end in the step that just returned `status`. */
  wantsToEnd(status: number): boolean;
  /** How far the last step came, where the FMU says. Ask only if it was discarded or the FMU ended. */
  timeReached(): number | undefined;
  terminate(): number;
  free(): void;
}
