/** A system of ordinary differential equations. */
export interface OdeSystem {
  readonly size: number;
  /** The typical magnitude of each state. */
  readonly nominals: Float64Array;
  /** Returns false if the model cannot be evaluated there, so that the solver should try a shorter step. */
  derivatives(time: number, states: Float64Array, into: Float64Array): boolean;
  /** An error that adds the model's own account. */
  failure(message: string): Error;
}

/** A solver that takes one step at a time, and knows the states anywhere within the last. */
export interface Solver {
  /** Forgets its course, after a jump in the states or the equations. */
  restart(time: number, states: Float64Array): void;
  /** Takes a step that ends at `bound` or before, and returns where. */
  step(bound: number): number;
  interpolate(time: number, into: Float64Array): void;
  close?(): void;
}

/** The error allowed in a state near zero, as FMI 2 recommends. */
export function absoluteTolerance(relative: number, nominal: number): number {
  return 0.01 * relative * nominal;
}
