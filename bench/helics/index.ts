import { strictEqual } from 'node:assert';
import type { Timing } from '../measure.js';
import { compiledDriver } from './installation.js';
import { type Coordinator, launch } from './launch.js';

export { findHelics } from './installation.js';

export type HelicsCase = {
  workload: 'pair' | 'ring-ms' | 'ring-ns' | 'phold' | 'fan-in';
  core: 'inproc' | 'tcp';
};

const LAUNCH_SECONDS = 1.5;
const TRIAL_LIMIT_SECONDS = 20;
const LAUNCH_LIMIT_SECONDS = 60;

/** A length is in steps or hops, and for PHOLD in simulated seconds. */
interface Workload {
  readonly federates: number;
  readonly trialLength: number;
  /** The nearest length whose result is known. */
  nearest(length: number): number;
  /** How many steps, hops or events a right run has. */
  size(length: number): number;
}

function counting(federates: number, trialLength: number): Workload {
  return { federates, trialLength, nearest: Math.ceil, size: (length) => length };
}

const WORKLOADS: Record<HelicsCase['workload'], Workload> = {
  pair: counting(2, 4000),
  'ring-ms': counting(8, 2000),
  'ring-ns': counting(8, 2000),
  phold: {
    federates: 8,
    trialLength: 100,
    nearest: (until) => (until < 200 ? 100 : 500),
    size: (until) => (until === 100 ? 12_955 : 64_094),
  },
  'fan-in': counting(101, 100),
};

/** Tries both of HELICS's time coordinators. The function returned times one launch with the faster. */
export async function helicsTimer(prefix: string, which: HelicsCase): Promise<() => Promise<Timing>> {
  const driver = compiledDriver(prefix);
  const { federates, trialLength, nearest, size } = WORKLOADS[which.workload];
  const checked = async (coordinator: Coordinator, length: number, limitSeconds: number): Promise<Timing> => {
    const timing = await launch({ ...which, driver, federates, coordinator }, length, limitSeconds);
    strictEqual(timing.size, size(length));
    return timing;
  };

  const trials: (Timing & { coordinator: Coordinator })[] = [];
  const failures: unknown[] = [];
  for (const coordinator of ['default', 'global'] as const) {
    try {
      trials.push({ coordinator, ...(await checked(coordinator, trialLength, TRIAL_LIMIT_SECONDS)) });
    } catch (failure) {
      failures.push(failure);
    }
  }
  const [best] = trials.sort((a, b) => a.seconds - b.seconds);
  if (!best) {
    throw new AggregateError(failures, `Neither HELICS coordinator ran ${which.workload} on ${which.core}.`);
  }
  const length = nearest((trialLength * LAUNCH_SECONDS) / best.seconds);
  return () => checked(best.coordinator, length, LAUNCH_LIMIT_SECONDS);
}
