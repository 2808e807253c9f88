import type { Operation } from '../coupling/operations.js';
import type { Reduction } from '../coupling/reduce.js';
import type { KeyPath } from '../values/errors.js';
import { Timeline } from '../values/time.js';

/**
 * A scenario with its defaults filled in, its groups expanded and its durations in seconds. It is plain
 * data. Agents and observers are referred to by position: the observers follow the agents.
 */
export interface Scenario {
  /** What relative paths start from. It differs between machines; nothing else here does. */
  readonly folder: string;
  readonly time: TimeSettings;
  readonly seed: number;
  /** Absent if algebraic loops are refused. */
  readonly algebraicLoops?: LoopSettings;
  readonly agents: readonly AgentSpec[];
  readonly observers: readonly ObserverSpec[];
  readonly couplings: readonly CouplingSpec[];
}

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
}

export interface PortReference {
  readonly agent: number;
  readonly port: string;
  /** Where the scenario names it. */
  readonly path: KeyPath;
}

export interface CouplingSpec {
  readonly from: PortReference;
  readonly to: PortReference;
  readonly delay: number;
  readonly operations: readonly Operation[];
  readonly reduce?: Reduction;
  readonly path: KeyPath;
}

export interface ObserverSpec {
  readonly name: string;
  readonly ports: readonly PortReference[];
  readonly format: 'csv' | 'jsonl';
  readonly every?: number;
}

export function timelineOf({ start, stop, resolution }: TimeSettings): Timeline {
  return new Timeline(Math.round(-Math.log10(resolution)), start, stop);
}

/** The names of the agents, then of the observers. */
export function namesOf({ agents, observers }: Scenario): string[] {
  return [...agents, ...observers].map(({ name }) => name);
}

export function observerAt(scenario: Scenario, position: number): ObserverSpec | undefined {
  return scenario.observers[position - scenario.agents.length];
}

export function showReference(scenario: Scenario, { agent, port }: PortReference): string {
  return `${scenario.agents[agent].name}.${port}`;
}
