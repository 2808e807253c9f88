import type { Destination } from '../../observation/results-folder.js';
import { OVERHEADS } from '../../plan/overheads.js';
import { makePlan, type Plan, type PlanLimits } from '../../plan/plan.js';
import type { Profile } from '../../plan/profile.js';
import { ProfileStore } from '../../plan/profile-store.js';
import { evenShares, type Shares } from '../../plan/shares.js';
import type { LoadedScenario } from '../../scenario/load.js';
import type { Monitoring } from '../monitoring.js';
import { RunError, type RunResult } from '../outcome.js';
import { inlinePlacement, type Placement, threadsPlacement } from '../placement.js';
import type { Site } from '../site.js';
import { Supervisor } from '../supervisor.js';
import { profiled } from './profiling.js';
import { limitsOf, type ThreadOptions } from './thread-limits.js';

/** A first profile is short, and one pause of the process can distort it. */
const CHANCES = 2;
/**
 * Runs a scenario in one process, on one thread or several. Each run measures itself for the next. Only a
 * scenario that says it has no side effects is ever started again to make use of that at once.
 */
export class OneProcessRun {
  private readonly store: ProfileStore;
  private readonly limits: PlanLimits;
  private profile: Profile | undefined;
  /** How many more of this run's profiles may lead to a change of placement. */
  private chances = 0;
  private restart?: { readonly cause: RunError; readonly shares: Shares };

  constructor(
    private readonly loaded: LoadedScenario,
    private readonly options: Destination & Monitoring & ThreadOptions,
  ) {
    this.store = new ProfileStore(loaded.scenario);
    this.limits = limitsOf(loaded.scenario, options);
    this.profile = this.store.load();
  }

  async run(asked: 'auto' | 'inline' | 'threads'): Promise<RunResult> {
    const { scenario } = this.loaded;
    const shares = this.sharesFor(asked);
    this.chances = asked === 'auto' && !shares ? CHANCES : 0;
    try {
      return await this.supervise(shares ? threadsPlacement(scenario, shares) : inlinePlacement(scenario));
    } catch (error) {
      const { restart } = this;
      if (!restart || error !== restart.cause) throw error;
      const destination = { out: restart.cause.result?.out, force: true };
      return this.supervise(threadsPlacement(scenario, restart.shares), destination);
    }
  }

  /** Undefined for one thread. */
  private sharesFor(asked: 'auto' | 'inline' | 'threads'): Shares | undefined {
    const { scenario } = this.loaded;
    if (asked === 'inline' || (asked === 'auto' && scenario.realTime)) return undefined;
    const planned = this.profile && makePlan(this.profile, this.limits);
    if (asked === 'threads') return planned?.shares ?? evenShares(scenario, this.limits.threads);
    return planned?.plan.placement === 'threads' ? planned.shares : undefined;
  }

  private supervise(placement: Placement, destination?: Destination): Promise<RunResult> {
    const { loaded, limits } = this;
    const isCrowded = placement.name === 'threads' && limits.threads > limits.cores;
    // Neither a wait for the wall clock nor one for a core says anything about the models.
    const watched =
      loaded.scenario.realTime || isCrowded
        ? placement
        : profiled(placement, this.profile, (profile, site) => this.learn(profile, site));
    return new Supervisor(loaded, watched, { ...this.options, ...destination }).run();
  }

  private learn(profile: Profile, site: Site): void {
    this.profile = profile;
    this.store.save(profile);
    if (this.chances-- <= 0) return;
    const { plan, shares } = makePlan(profile, this.limits);
    if (plan.placement === 'inline') {
      const level = plan.sharedModule === undefined ? 'debug' : 'info';
      if (this.chances === 0) site.log({ level, message: `staying on one thread: ${plan.reason}` });
      return;
    }
    this.chances = 0;
    if (site.scenario.hasSideEffects || !this.isWorthRestarting(plan, site)) {
      const advice = site.scenario.hasSideEffects
        ? ' With "sideEffects: false" in the scenario, a first run starts again to use them.'
        : '';
      site.log({ level: 'info', message: `${plan.reason}, so the next run will use them.${advice}` });
      return;
    }
    site.log({ level: 'info', message: `starting again: ${plan.reason}` });
    this.restart = { cause: new RunError('interrupted', { message: 'started again' }), shares };
    site.abort(this.restart.cause);
  }

  private isWorthRestarting({ serialSeconds, hyperStep, speedUp }: Plan, site: Site): boolean {
    const { duration } = this.limits;
    const pace = serialSeconds / hyperStep;
    const left = site.scenario.time.stop - site.sight()[0].time;
    return (pace * duration) / speedUp + OVERHEADS.startUp + site.secondsToStart < pace * left;
  }
}
