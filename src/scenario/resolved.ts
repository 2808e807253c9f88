import { createHash } from 'node:crypto';
import type { Operation } from '../coupling/operations.js';
import type { Reduction } from '../coupling/reduce.js';
import {
  type LoopSettings,
  type ObserverSpec,
  type Scenario,
  showReference,
  type TimeSettings,
} from './scenario.js';

/** A scenario as it ran: overrides applied, defaults filled in, groups expanded, Consort's durations in seconds. */
export interface ResolvedScenario {
  readonly version: 1;
  readonly time: TimeSettings;
  readonly seed: number;
  readonly algebraicLoops?: LoopSettings;
  readonly recovery?: Scenario['recovery'];
  readonly realTime?: number;
  readonly open?: readonly string[];
  readonly agents: Record<string, { readonly adapter: string; readonly [option: string]: unknown }>;
  readonly couplings: readonly {
    readonly from: string;
    readonly to: string;
    readonly delay: number;
    readonly operations: readonly Operation[];
    readonly reduce?: Reduction;
  }[];
  readonly observers: Record<
    string,
    { readonly ports: string[] } & Omit<ObserverSpec, 'name' | 'ports' | 'patterns'>
  >;
}

export function resolveScenario(scenario: Scenario): ResolvedScenario {
  const { time, seed, algebraicLoops, recovery, realTime, open, agents, couplings, observers } = scenario;
  return {
    version: 1,
    time,
    seed,
    algebraicLoops,
    recovery,
    realTime,
    open: open.length > 0 ? open.map((port) => showReference(scenario, port)) : undefined,
    agents: Object.fromEntries(
      agents.map(({ name, adapter, join, leave, options }) => [name, { adapter, join, leave, ...options }]),
    ),
    couplings: couplings.map(({ from, to, delay, operations, reduce }) => {
      return {
        from: showReference(scenario, from),
        to: showReference(scenario, to),
        delay,
        operations,
        reduce,
      };
    }),
    observers: Object.fromEntries(
      observers.map(({ name, ports, patterns, ...settings }) => {
        return [name, { ports: ports.map((port) => showReference(scenario, port)), ...settings }];
      }),
    ),
  };
}

/** The same on every machine of a run, wherever it keeps the file and however the file is laid out. */
export function scenarioHash(scenario: Scenario): string {
  const patterns = [
    ...scenario.patterns.map(({ path, ...rule }) => rule),
    ...scenario.observers.map((observer) => observer.patterns),
  ];
  return createHash('sha256')
    .update(toJson([resolveScenario(scenario), patterns]))
    .digest('hex');
}

/** JSON in which big integers and non-finite numbers, which options may hold, become strings. */
export function toJson(value: unknown, indent?: number): string {
  const needsString = (item: unknown): boolean =>
    typeof item === 'bigint' || (typeof item === 'number' && !Number.isFinite(item));
  return JSON.stringify(value, (_, item) => (needsString(item) ? String(item) : item), indent);
}
