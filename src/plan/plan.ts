import { criticalPath, measurePaths, type Operation, workByAgent } from './operation.js';
import { orient } from './orientation.js';
import { OVERHEADS } from './overheads.js';
import { predict } from './prediction.js';
import { allocate } from './pressure.js';
import type { Profile } from './profile.js';
import { blocksOf, type Shares, sharesOf } from './shares.js';
import { unroll } from './unroll.js';

/** The heuristics take quadratic time, so a larger graph is only cut into blocks. */
const MOST_OPERATIONS = 600;
/** A smaller gain is within the error of a prediction. */
const WORTH_A_THREAD = 1.03;
const WORTH_THREADS = 1.15;

/** How a scenario would share out its work. `seconds` are wall seconds per hyper-step. */
export interface Plan {
  /** What `auto` picks, and why. */
  readonly placement: 'inline' | 'threads';
  readonly reason: string;
  /** The user's module that is all that keeps `auto` from threads, since each would load its own copy. */
  readonly sharedModule?: string;
  /** The best allocation to more than one thread, if there are agents enough. */
  readonly threads: readonly { readonly agents: readonly string[]; readonly seconds: number }[];
  /** The simulated seconds after which the agents' pattern of work repeats. */
  readonly hyperStep: number;
  readonly operations: number;
  /** `time` is in simulated seconds from the start of the hyper-step. */
  readonly criticalPath: readonly {
    readonly agent: string;
    readonly operation: Operation['kind'];
    readonly time: number;
    readonly seconds: number;
  }[];
  /** On one thread, and as allocated. */
  readonly serialSeconds: number;
  readonly predictedSeconds: number;
  readonly speedUp: number;
  /** The factor gained if each operation could go to any thread. Absent for a large graph. */
  readonly gainByMoving?: number;
}

export interface PlanLimits {
  readonly threads: number;
  readonly cores: number;
  /** The simulated seconds of the run. */
  readonly duration: number;
  /** By agent, the user's modules that it may share state through. */
  readonly modules?: readonly (readonly string[])[];
}

export function makePlan(profile: Profile, limits: PlanLimits): { plan: Plan; shares: Shares } {
  const { hyperStep, operations } = unroll(profile);
  const isSmall = operations.length <= MOST_OPERATIONS;
  const oriented = isSmall ? unroll(profile).operations : operations;
  if (isSmall) orient(oriented);

  const watching = observersWork(profile, hyperStep);
  const options = countsUpTo(Math.min(limits.threads, profile.agents.length)).flatMap((count) => [
    ...(isSmall ? [allocate(oriented, count, true).threadOf] : []),
    blocksOf(operations, count),
  ]);
  const { shares, seconds } = options
    .map((threadOf) => {
      const shares = sharesOf(threadOf);
      return { shares, seconds: predict(operations, threadOf) + watching.apart / shares.length };
    })
    .reduce((a, b) => {
      if (b.shares.length === 1 || a.shares.length === 1) return a.shares.length === 1 ? b : a;
      return b.seconds * WORTH_A_THREAD < a.seconds ? b : a;
    });

  measurePaths(oriented);
  const workOf = workByAgent(operations);
  const sum = (agents: Iterable<number>): number =>
    [...agents].reduce((all, at) => all + (workOf.get(at) ?? 0), 0);
  const serialSeconds = sum(profile.agents.keys()) + watching.within;
  const speedUp = serialSeconds / seconds;
  const makespan = (staysPut: boolean): number => allocate(oriented, shares.length, staysPut).makespan;
  const plan: Plan = {
    ...choose(profile, limits, shares, speedUp, serialSeconds / hyperStep),
    threads: shares.map((agents) => ({
      agents: agents.map((at) => profile.agents[at].name),
      seconds: sum(agents),
    })),
    hyperStep,
    operations: operations.length,
    criticalPath: criticalPath(oriented).map(({ agent, kind, time, cost }) => ({
      agent: profile.agents[agent].name,
      operation: kind,
      time: time * hyperStep,
      seconds: cost,
    })),
    serialSeconds,
    predictedSeconds: seconds,
    speedUp,
    gainByMoving: isSmall ? Math.max(1, makespan(true) / makespan(false)) : undefined,
  };
  return { plan, shares };
}

/** Two, and then counts that grow by about a quarter, which is enough to find where more stop paying. */
function countsUpTo(most: number): number[] {
  const counts = [Math.min(2, most)];
  for (let count = 2; count < most; counts.push(count)) count = Math.min(most, Math.ceil(count * 1.25));
  return counts;
}

/** What the observers cost per hyper-step: in the agents' thread, and in one apart that takes from all cores. */
function observersWork({ agents }: Profile, hyperStep: number): { within: number; apart: number } {
  let [within, events] = [0, 0];
  for (const { seconds, inputs } of agents.filter(({ isObserver }) => isObserver)) {
    within += (seconds.input + seconds.state) * hyperStep;
    events += inputs * hyperStep;
  }
  return { within, apart: within + 2 * events * OVERHEADS.event };
}

type Choice = Pick<Plan, 'placement' | 'reason' | 'sharedModule'>;

function choose(
  { paces }: Profile,
  { cores, duration, modules = [] }: PlanLimits,
  shares: Shares,
  speedUp: number,
  pace: number,
): Choice {
  const inline = (reason: string): Choice => ({ placement: 'inline', reason });
  const threads = shares.length;
  if (threads === 1) return inline('the work cannot be shared out');
  if (threads > cores) return inline(`this machine has ${cores} core${cores === 1 ? '' : 's'}`);
  if (speedUp < WORTH_THREADS) return inline('threads would cost about as much as they gain, or more');
  if ((paces.threads ?? 0) >= (paces.inline ?? Infinity))
    return inline('threads were tried, and were no faster');
  if (pace * duration * (1 - 1 / speedUp) < OVERHEADS.startUp) return inline('the run is too short to gain');
  const gain = `${threads} threads should be ${speedUp.toFixed(1)} times as fast`;
  const parted = partedModule(shares, modules);
  if (parted === undefined) return { placement: 'threads', reason: gain };
  const reason =
    `${gain}, but each would load its own copy of ${parted}. If that keeps no state outside its factory, ` +
    'add "sideEffects: false" to the scenario';
  return { ...inline(reason), sharedModule: parted };
}

/** A module whose agents are on different threads. */
function partedModule(shares: Shares, modules: readonly (readonly string[])[]): string | undefined {
  const byThread = shares.flatMap((agents) => [...new Set(agents.flatMap((agent) => modules[agent] ?? []))]);
  const seen = new Set<string>();
  return byThread.find((module) => seen.has(module) || !seen.add(module));
}
