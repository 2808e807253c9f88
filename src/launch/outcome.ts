import type { Manifest } from '../observation/manifest.js';
import type { Failure } from '../values/errors.js';

export interface RunResult {
  /** The absolute path of the results folder. */
  readonly out: string;
  readonly manifest: Manifest;
}

/** A run did not complete. */
export class RunError extends Error {
  override readonly name = 'RunError';
  /** What it left behind. Absent if it ended before any model was at work. */
  result?: RunResult;

  constructor(
    readonly status: 'failed' | 'interrupted',
    readonly failure: Failure,
  ) {
    super(failure.message);
  }
}

export const STOPPED_BY_ORDER = 'stopped by order';

export function stoppedByOrder(): RunError {
  return new RunError('interrupted', { message: STOPPED_BY_ORDER });
}

/** Ends a run early, with a `RunError` or an `InputError`. Only the first cause counts. */
export type Abort = (cause: Error) => void;
