import { availableParallelism } from 'node:os';
import { relative, resolve } from 'node:path';
import { isBuiltIn } from '../artifacts/registry.js';
import type { Destination } from '../observation/results-folder.js';
import { OVERHEADS } from '../plan/overheads.js';
import { makePlan, type Plan, type PlanLimits } from '../plan/plan.js';
import type { Profile } from '../plan/profile.js';
import { ProfileStore } from '../plan/profile-store.js';
import { evenShares, type Shares } from '../plan/shares.js';
import type { LoadedScenario } from '../scenario/load.js';
import type { Scenario } from '../scenario/scenario.js';
import { InputError } from '../values/errors.js';
import { RunError, type RunResult } from './outcome.js';
import { inlinePlacement, type Placement, threadsPlacement } from './placement.js';
import { profiled } from './profiling.js';
import type { Site } from './site.js';
import { type Monitoring, Supervisor } from './supervisor.js';

/** A first profile is short, and one pause of the process can distort it. */
const CHANCES = 2;
/** The shared memory grows with the square of this. */
const MOST_THREADS = 128;

export interface ThreadOptions {
  /** The most threads that simulators run on. Default: one per core. */
  readonly threads?: number;
}

export function checkThreads({ threads }: ThreadOptions): void {
  if (threads === undefined || (Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) return;
  throw new InputError({ file: '--threads', message: `must be a whole number from 1 to ${MOST_THREADS}.` });
}

/** By agent, the user's own code that it runs: its adapter, the files that its keys name, and its operations. */
function modulesOf({ agents, couplings, folder }: Scenario): string[][] {
  const isCode = (key: unknown): key is string => typeof key === 'string' && /\.[cm]?[jt]s$/.test(key);
  const named = (path: string): string => relative(folder, resolve(folder, path));
  const modules = agents.map(({ adapter, options }) =>
    [...(isBuiltIn(adapter) ? [] : [adapter]), ...Object.values(options).filter(isCode)].map(named),
  );
  for (const { from, operations } of couplings)
    for (const step of operations) if ('module' in step) modules[from.agent]?.push(named(step.module));
  return modules;
}

export function limitsOf(scenario: Scenario, { threads }: ThreadOptions): PlanLimits {
  const { time, hasSideEffects } = scenario;
  const cores = availableParallelism();
  return {
    cores,
    threads: threads ?? Math.min(Math.max(2, cores), MOST_THREADS),
    duration: time.stop - time.start,
    modules: hasSideEffects ? modulesOf(scenario) : [],
  };
}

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
      const level = plan.reason.includes('sideEffects') ? 'info' : 'debug';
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
