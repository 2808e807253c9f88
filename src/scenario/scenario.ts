import type { Operation } from '../coupling/operations.js';
import type { Reduction } from '../coupling/reduce.js';
import type { KeyPath } from '../values/errors.js';
import { type Tick, Timeline } from '../values/time.js';

/**
 * A scenario with its defaults filled in, its groups expanded and its durations in seconds. It is plain
 * data. Agents and observers are referred to by position: the scenario's own agents, then the
 * observers, then the agents that joined the live run.
 */
export interface Scenario {
  /** What relative paths start from. It differs between machines; nothing else here does. */
  readonly folder: string;
  readonly time: TimeSettings;
  readonly seed: number;
  /** Absent if algebraic loops are refused. */
  readonly algebraicLoops?: LoopSettings;
  /** Absent unless agents that die are restarted. */
  readonly recovery?: { readonly maxRestarts: number };
  /** Simulated seconds per second of wall time. Absent if the run goes as fast as it can. */
  readonly realTime?: number;
  /** False if the user has said that its simulators only compute, so that they may be run again. */
  readonly hasSideEffects: boolean;
  readonly agents: readonly AgentSpec[];
  readonly observers: readonly ObserverSpec[];
  readonly firstObserver: number;
  readonly couplings: readonly CouplingSpec[];
  /** The couplings written with a pattern, which also apply to agents that join. */
  readonly patterns: readonly CouplingRule[];
  /** Ports that are kept ready for agents that join. */
  readonly open: readonly PortReference[];
  /** What has been done to the live run. Each change begins an epoch; the first is 0. */
  readonly changes: readonly Change[];
}

/**
 * Agents join or leave at a time in seconds. `join` is the contents of their file, and `folder` its folder.
 * Agents that have left are retired once nothing of theirs is under way, which lets their machine go.
 */
export type Change =
  | { readonly at: number; readonly join: Readonly<Record<string, unknown>>; readonly folder: string }
  | { readonly at: number; readonly leave: readonly string[] }
  | { readonly retire: readonly string[] };

export interface TimeSettings {
  readonly start: number;
  readonly stop: number;
  readonly resolution: number;
  readonly maxMicrosteps: number;
}

export interface LoopSettings {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly relaxation: number;
}

export interface AgentSpec {
  readonly name: string;
  /** Its key under `agents`: `meter` for `meter[3]`. */
  readonly group: string;
  readonly index: number;
  readonly adapter: string;
  readonly options: Readonly<Record<string, unknown>>;
  readonly join?: number;
  readonly leave?: number;
  readonly isRetired?: boolean;
  /** For one that joined the live run: the epoch, and what its paths start from. */
  readonly epoch?: number;
  readonly folder?: string;
}

export interface PortReference {
  readonly agent: number;
  readonly port: string;
  /** Where the scenario names it. */
  readonly path: KeyPath;
  /** For an observer's port that a change added. */
  readonly epoch?: number;
}

export interface CouplingSpec {
  readonly from: PortReference;
  readonly to: PortReference;
  readonly delay: number;
  readonly operations: readonly Operation[];
  readonly reduce?: Reduction;
  readonly path: KeyPath;
  readonly epoch?: number;
}

/** A coupling as it is written. */
export interface CouplingRule extends Omit<CouplingSpec, 'from' | 'to'> {
  readonly from: string;
  readonly to: string;
}

export const RESULT_FORMATS = ['csv', 'jsonl', 'parquet'] as const;

export type ResultFormat = (typeof RESULT_FORMATS)[number];

/** It has either a `format` or a `module`. */
export interface ObserverSpec {
  readonly name: string;
  readonly ports: readonly PortReference[];
  readonly patterns: readonly string[];
  readonly format?: ResultFormat;
  readonly every?: number;
  readonly module?: string;
  readonly parameters?: Readonly<Record<string, unknown>>;
}

export function timelineOf({ start, stop, resolution }: Omit<TimeSettings, 'maxMicrosteps'>): Timeline {
  return new Timeline(Math.round(-Math.log10(resolution)), start, stop);
}

/** The names of the agents and observers, by position. */
export function namesOf({ agents, observers, firstObserver }: Scenario): string[] {
  return [...agents.slice(0, firstObserver), ...observers, ...agents.slice(firstObserver)].map(
    ({ name }) => name,
  );
}

export function agentEntries({
  agents,
  observers,
  firstObserver,
}: Scenario): [position: number, AgentSpec][] {
  return agents.map((agent, at) => [at < firstObserver ? at : at + observers.length, agent]);
}

/** The position must not be an observer's. */
export function agentAt({ agents, observers, firstObserver }: Scenario, position: number): AgentSpec {
  return agents[position < firstObserver ? position : position - observers.length];
}

export function observerAt(scenario: Scenario, position: number): ObserverSpec | undefined {
  return scenario.observers[position - scenario.firstObserver];
}

/** An agent's first tick, and the first at which it is gone. */
export function lifetimeOf(
  { join, leave = Infinity }: Pick<AgentSpec, 'join' | 'leave'>,
  timeline: Timeline,
): { join: Tick; leave: Tick } {
  return {
    join: join === undefined ? timeline.start : timeline.toTicks(join),
    leave: timeline.toTicks(leave),
  };
}

export function showReference(scenario: Scenario, { agent, port }: PortReference): string {
  return `${agentAt(scenario, agent).name}.${port}`;
}
