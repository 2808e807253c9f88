/** What the page is told. It is plain data, and this file is shared with the browser's code. */

import type { Points } from './series.js';

export interface PortState {
  /** Its reference. A port that several observers record is shown once. */
  readonly name: string;
  readonly unit?: string;
  /** A number that holds, numbers that come as events, or values that can only be marked. */
  readonly shape: 'steps' | 'dots' | 'marks';
  readonly count: number;
}

export interface AgentState {
  readonly name: string;
  /** Absent for an observer. */
  readonly adapter?: string;
  readonly host?: string;
  /** Simulated seconds. */
  readonly time?: number;
  readonly waitsFor?: string;
  /** Wall seconds: at work, and in all. */
  readonly busySeconds?: number;
  readonly wallSeconds?: number;
}

export interface RunState {
  readonly label: string;
  /** Changes when a run starts again in the same place. */
  readonly startedAt: string;
  readonly status: 'running' | 'paused' | 'completed' | 'failed' | 'interrupted' | 'silent';
  readonly error?: string;
  readonly takesOrders: boolean;
  /** Simulated seconds. */
  readonly start: number;
  readonly time: number;
  readonly stop: number;
  /** How far what has been read of the files goes. */
  readonly recorded: number;
  readonly ports: readonly PortState[];
  /** Whether there is more in the files than has been read. */
  readonly isReading: boolean;
  readonly agents: readonly AgentState[];
  /** By position in `agents`, each pair that is coupled. */
  readonly links: readonly (readonly [source: number, target: number])[];
  /** Who waits for whom, and what cannot be shown, as sentences. */
  readonly waits: readonly string[];
  readonly notes: readonly string[];
  readonly provenance: readonly (readonly [name: string, value: string])[];
}

export type Order = 'pause' | 'resume' | 'stop';

export interface Window {
  readonly from: number;
  readonly to: number;
  readonly columns: number;
}

/** All that a report holds. */
export interface Report {
  readonly title: string;
  readonly note?: string;
  /** The ports to plot at first. */
  readonly ports?: readonly string[];
  readonly runs: readonly {
    readonly state: RunState;
    /** As JSON. */
    readonly scenario: string;
    /** In the order of the state's ports. */
    readonly points: readonly Points[];
  }[];
}
