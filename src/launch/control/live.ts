/** The library's orders to a live run. They load the NATS client only when used. */

import type { RunResult } from '../outcome.js';
import type { ControlOptions, LiveStatus } from './control.js';
import type { JoinOptions } from './join.js';

/** Each agent's time, its promise and what it waits for. */
export async function status(options: ControlOptions): Promise<LiveStatus> {
  return (await import('./control.js')).statusOf(options);
}

/** Holds every agent after the event in hand. */
export async function pause(options: ControlOptions): Promise<void> {
  return (await import('./control.js')).giveOrder('pause', options);
}

export async function resume(options: ControlOptions): Promise<void> {
  return (await import('./control.js')).giveOrder('resume', options);
}

/** Interrupts the run on every machine. */
export async function stop(options: ControlOptions): Promise<void> {
  return (await import('./control.js')).giveOrder('stop', options);
}

/** Adds the agents and couplings of a file, and runs them here until they leave or the run ends. */
export async function join(file: string, options: JoinOptions): Promise<RunResult> {
  return (await import('./join.js')).joinRun(file, options);
}

/** Removes agents, not before `at` seconds. Resolves with the simulated time from which they are gone. */
export async function leave(
  agents: readonly string[],
  options: ControlOptions & { readonly at?: number },
): Promise<number> {
  return (await import('./control.js')).removeAgents(agents, options);
}
