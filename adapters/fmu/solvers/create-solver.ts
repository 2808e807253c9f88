import type { Log } from 'consort/adapter';
import type { Options } from '../options.js';
import { Cvode } from './cvode.js';
import { Rk4 } from './rk4.js';
import { Rk45 } from './rk45.js';
import type { OdeSystem, Solver } from './solver.js';

type Choice = Pick<Options, 'solver' | 'solverStep'> & { readonly tolerance: number };

export function createSolver(system: OdeSystem, { solver, solverStep, tolerance }: Choice, log: Log): Solver {
  // A model without states only needs to be led from one grid point or event to the next.
  if (solver === 'rk4' || system.size === 0) return new Rk4(system, solverStep ?? Infinity);
  return solver === 'cvode' ? new Cvode(system, tolerance) : new Rk45(system, tolerance, log);
}
