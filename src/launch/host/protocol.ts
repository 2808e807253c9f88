import { join } from 'node:path';
import type { NatsSettings } from '../../coupling/nats-connection.js';
import type { Graph } from '../../magent/graph.js';
import type { AgentStatistics } from '../../observation/manifest.js';
import type { Description } from '../../scenario/description.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { Failure, Problem } from '../../values/errors.js';
import type { LogLevel } from '../../values/log.js';

/**
 * A host is a child process that runs simulators: all agents of a run, or one that talks over NATS.
 * Its supervisor says `open`, `start`, `complete` (if all agents get to the end) and `stop`, and has no say
 * in simulated time.
 */
export type Command = OpenCommand | StartCommand | { readonly type: 'complete' } | { readonly type: 'stop' };

export interface OpenCommand {
  readonly type: 'open';
  readonly scenario: Scenario;
  /** The positions of its agents and observers. */
  readonly agents: readonly number[];
  /** The host's own temporary folder. */
  readonly scratch: string;
  readonly nats?: { readonly settings: NatsSettings; readonly subject: string };
}

export interface StartCommand {
  readonly type: 'start';
  readonly graph: Graph;
  readonly resultsFolder: string;
  /** Where each agent of the run listens, if over NATS. */
  readonly subjects: readonly string[];
}

/** Where a host writes its log entries, as lines of JSON. */
export const LOG_DESCRIPTOR = 4;

export interface LogEntry {
  readonly level: LogLevel;
  readonly message: string;
  readonly agent?: string;
  /** Simulated seconds. */
  readonly time?: number;
}

export interface Opened {
  readonly descriptions: ReadonlyMap<number, Description>;
  readonly problems: readonly Problem[];
}

export type Notice =
  | ({ readonly type: 'opened' } & Opened)
  /** Its agents have passed the stop time and its results are written. It goes on resending frames. */
  | { readonly type: 'finished' }
  /** Its models are closed. */
  | { readonly type: 'completed' }
  | { readonly type: 'failed'; readonly failure: Failure }
  | { readonly type: 'statistics'; readonly agents: Record<string, AgentStatistics> };

export function probePath(scratch: string): string {
  return join(scratch, 'probe');
}

export function spoolPath(scratch: string, observer: number): string {
  return join(scratch, `spool-${observer}`);
}
