import { randomUUID } from 'node:crypto';
import type { Destination } from '../observation/results-folder.js';
import { type LoadedScenario, type LoadOptions, withScenario } from '../scenario/load.js';
import { namesOf } from '../scenario/scenario.js';
import type { ScenarioDefinition } from '../scenario/schema.js';
import { InputError } from '../values/errors.js';
import { suggest } from '../values/suggest.js';
import { DEFAULT_TIMEOUTS } from './federation/settings.js';
import type { RunResult } from './outcome.js';
import { inlinePlacement, type Placement } from './placement.js';
import { type Monitoring, Supervisor } from './supervisor.js';

export const PLACEMENTS = ['auto', 'inline', 'processes'] as const;

export interface RunOptions extends LoadOptions, Destination, Monitoring {
  /** `auto`, the default, means `processes` with `nats` or `recovery`, and otherwise `inline`. */
  readonly placement?: (typeof PLACEMENTS)[number];
  /** The URL of a running NATS server. Without it, `processes` starts a private one. */
  readonly nats?: string;
}

export interface CheckOptions extends LoadOptions, Omit<Monitoring, 'onProgress'> {}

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
  return withScenario(scenario, options, async (loaded) =>
    new Supervisor(loaded, await choosePlacement(loaded, options), options).run(),
  );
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

async function choosePlacement(
  { scenario, problems }: LoadedScenario,
  options: RunOptions,
): Promise<Placement> {
  const { placement = 'auto', nats } = options;
  if (!PLACEMENTS.includes(placement)) {
    throw new InputError(`there is no placement "${placement}". ${suggest(placement, PLACEMENTS)}`);
  }
  if (placement === 'inline' && nats !== undefined) {
    throw new InputError('the placement "inline" uses no NATS server. Leave out one of the two options.');
  }
  const needsBroker =
    placement === 'processes' || nats !== undefined || (placement === 'auto' && scenario.recovery);
  // A scenario with problems will not run, and one host is enough to find the rest of them.
  if (problems.length > 0 || !needsBroker) return inlinePlacement(scenario);
  const { Federation } = await import('./federation/federation.js');
  return new Federation(scenario, {
    ...DEFAULT_TIMEOUTS,
    run: randomUUID(),
    nats: nats === undefined ? undefined : (await import('./nats-settings.js')).natsSettingsOf(nats),
    agents: [...namesOf(scenario).keys()],
    isAlone: true,
  });
}
