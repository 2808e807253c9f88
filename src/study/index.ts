/** The library's studies of several runs. They load their code only when used. */

import type { ScenarioDefinition } from '../scenario/schema.js';
import type { CompareOptions, Comparison } from './compare/compare.js';
import type { SweepOptions, SweepResult } from './sweep/sweep.js';

export type { CompareOptions, Comparison, SweepOptions, SweepResult };

/** Compares two results folders, or one and a reference CSV file. Rejects with `InputError` for bad input. */
export async function compare(a: string, b: string, options: CompareOptions = {}): Promise<Comparison> {
  return (await import('./compare/compare.js')).compareSides(a, b, options);
}

/**
 * Runs every case of a grid that is not done yet, and writes one table of them all. Rejects as `check` does
 * until the first case starts. From then on it resolves, and `status` says how it went.
 */
export async function sweep(
  scenario: string | ScenarioDefinition,
  options: SweepOptions = {},
): Promise<SweepResult> {
  return (await import('./sweep/sweep.js')).runSweep(scenario, options);
}
