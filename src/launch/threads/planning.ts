import { withTemporaryFolder } from '../../artifacts/temporary-folder.js';
import { makePlan, type Plan } from '../../plan/plan.js';
import type { Profile } from '../../plan/profile.js';
import { ProfileStore } from '../../plan/profile-store.js';
import { type LoadedScenario, withScenario } from '../../scenario/load.js';
import type { ScenarioDefinition } from '../../scenario/schema.js';
import { refusal } from '../../scenario/source.js';
import { InputError } from '../../values/errors.js';
import { RunError } from '../outcome.js';
import { inlinePlacement } from '../placement.js';
import type { CheckOptions } from '../run.js';
import { Supervisor } from '../supervisor.js';
import { profiled } from './profiling.js';
import { checkThreads, limitsOf, type ThreadOptions } from './thread-limits.js';

/** A trial ends at the profile's second report, about half a second in. */
const TRIAL_REPORTS = 2;

export interface PlanOptions extends CheckOptions, ThreadOptions {
  /** Measures afresh by running the first moments and discarding the results, whatever else the simulators do. */
  readonly trial?: boolean;
}

/**
 * Plans a scenario's threads from the profile of its last run. With none, it makes a trial if the scenario
 * has no side effects, and otherwise rejects with `InputError`. It resolves with undefined if the whole run
 * is too short to measure.
 */
export function plan(
  scenario: string | ScenarioDefinition,
  options: PlanOptions = {},
): Promise<Plan | undefined> {
  return withScenario(scenario, options, async (loaded) => {
    checkThreads(options);
    if (loaded.problems.length > 0) throw refusal(loaded.source, loaded.problems);
    const store = new ProfileStore(loaded.scenario);
    let profile = options.trial ? undefined : store.load();
    if (!profile && loaded.scenario.hasSideEffects && !options.trial) {
      throw new InputError(
        'no run of this scenario has been measured yet. Run it once, for at least half a second; or add ' +
          '--trial, or "sideEffects: false" to the scenario, if its simulators may be run for a moment now.',
      );
    }
    if (!profile) {
      profile = await makeTrial(loaded, options);
      if (profile) store.save(profile);
    }
    return profile && makePlan(profile, limitsOf(loaded.scenario, options)).plan;
  });
}

async function makeTrial(given: LoadedScenario, options: PlanOptions): Promise<Profile | undefined> {
  const loaded = { ...given, scenario: { ...given.scenario, realTime: undefined } };
  const enough = new RunError('interrupted', { message: 'measured' });
  const profiles: Profile[] = [];
  const placement = profiled(inlinePlacement(loaded.scenario), undefined, (profile, site) => {
    if (profiles.push(profile) === TRIAL_REPORTS) site.abort(enough);
  });
  try {
    await withTemporaryFolder('trial', (out) => new Supervisor(loaded, placement, { ...options, out }).run());
  } catch (error) {
    if (error instanceof RunError) error.result = undefined;
    if (error !== enough) throw error;
  }
  return profiles.at(-1);
}
