import { randomUUID } from 'node:crypto';
import type { Destination } from '../observation/results-folder.js';
import { type LoadOptions, withScenario } from '../scenario/load.js';
import { namesOf, type Scenario } from '../scenario/scenario.js';
import type { ScenarioDefinition } from '../scenario/schema.js';
import { InputError } from '../values/errors.js';
import { suggest } from '../values/suggest.js';
import { DEFAULT_TIMEOUTS } from './federation/settings.js';
import type { Monitoring } from './monitoring.js';
import type { RunResult } from './outcome.js';
import { inlinePlacement, type Placement } from './placement.js';
import { Supervisor } from './supervisor.js';
import { OneProcessRun } from './threads/one-process.js';
import { checkThreads, type ThreadOptions } from './threads/thread-limits.js';

export const PLACEMENTS = ['auto', 'inline', 'threads', 'processes'] as const;

export interface RunOptions extends LoadOptions, Destination, Monitoring, ThreadOptions {
  /** `auto`, the default, means `processes` with `nats` or `recovery`, and otherwise the faster of `inline` and `threads`. */
  readonly placement?: (typeof PLACEMENTS)[number];
  /** The URL of a running NATS server. Without it, `processes` starts a private one. */
  readonly nats?: string;
  /** The results folder of a run whose live joins and leaves are to be made again. */
  readonly repeat?: string;
}

export interface CheckOptions extends LoadOptions, Omit<Monitoring, 'onProgress' | 'onStart'> {}

/** The size of a scenario that passed its check, with groups expanded. */
export interface CheckResult {
  readonly agents: number;
  readonly couplings: number;
  readonly observers: number;
}

/**
 * Runs a scenario, given as an object or as the path of a scenario, SSP or FMU file, until it has completed.
 * Rejects with `InputError` for bad input, before anything runs, and with `RunError` for a run that failed
 * or was interrupted. Simulators never run in the calling process.
 */
export async function run(
  scenario: string | ScenarioDefinition,
  options: RunOptions = {},
): Promise<RunResult> {
  return withScenario(scenario, options, async (written) => {
    const placement = choosePlacement(written.scenario, options);
    // A scenario with problems will not run, and one host is enough to find the rest of them.
    if (written.problems.length > 0)
      return new Supervisor(written, inlinePlacement(written.scenario), options).run();
    const loaded = { ...written, scenario: await repeated(written.scenario, options) };
    if (placement !== 'processes') return new OneProcessRun(loaded, options).run(placement);
    return new Supervisor(loaded, await federationOf(loaded.scenario, options), options).run();
  });
}

/** Opens every model and checks every coupling, without simulating. Rejects as `run` does. */
export async function check(
  scenario: string | ScenarioDefinition,
  options: CheckOptions = {},
): Promise<CheckResult> {
  return withScenario(scenario, options, async (loaded) => {
    await new Supervisor(loaded, inlinePlacement(loaded.scenario), options).check();
    const { agents, couplings, observers } = loaded.scenario;
    return { agents: agents.length, couplings: couplings.length, observers: observers.length };
  });
}

function choosePlacement(scenario: Scenario, options: RunOptions): (typeof PLACEMENTS)[number] {
  checkThreads(options);
  const { placement = 'auto', nats } = options;
  if (!PLACEMENTS.includes(placement)) {
    throw new InputError(`there is no placement "${placement}". ${suggest(placement, PLACEMENTS)}`);
  }
  if (placement === 'auto') return nats !== undefined || scenario.recovery ? 'processes' : placement;
  if (placement !== 'processes' && nats !== undefined) {
    throw new InputError(
      `the placement "${placement}" uses no NATS server. Leave out one of the two options.`,
    );
  }
  if (placement !== 'threads' && options.threads !== undefined) {
    throw new InputError(
      `--threads is for "threads" and "auto", not "${placement}". Leave out one of the two.`,
    );
  }
  if (placement === 'threads' && scenario.recovery) {
    throw new InputError('"recovery: replay" restarts processes, not threads. Use --placement processes.');
  }
  return placement;
}

async function repeated(scenario: Scenario, { repeat }: RunOptions): Promise<Scenario> {
  return repeat === undefined
    ? scenario
    : (await import('./repeat.js')).withRecordedChanges(scenario, repeat);
}

async function federationOf(scenario: Scenario, { nats }: RunOptions): Promise<Placement> {
  const { Federation } = await import('./federation/federation.js');
  return new Federation(scenario, {
    ...DEFAULT_TIMEOUTS,
    run: randomUUID(),
    nats: nats === undefined ? undefined : (await import('./broker/nats-settings.js')).natsSettingsOf(nats),
    agents: [...namesOf(scenario).keys()],
    isAlone: true,
  });
}
