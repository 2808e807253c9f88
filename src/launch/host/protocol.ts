import { join } from 'node:path';
import type { JournalSettings } from '../../coupling/journal/settings.js';
import type { NatsSettings } from '../../coupling/nats/settings.js';
import type { Graph } from '../../magent/graph.js';
import type { AgentStatistics } from '../../observation/manifest.js';
import type { Costs } from '../../plan/profile.js';
import type { Description } from '../../scenario/description.js';
import { observerAt, type Scenario } from '../../scenario/scenario.js';
import type { Failure, Problem } from '../../values/errors.js';
import type { LogLevel } from '../../values/log.js';
import type { Tick } from '../../values/time.js';
import type { Pace } from '../pace.js';

/**
 * A host is a thread of a child process that runs simulators: all agents of a run, or a group of them that
 * talks to the others over NATS or shared memory.
 * Its supervisor says `open`, `start`, `complete` (if all agents get to the end) and `stop`. It can hold the
 * host back, but has no other say in simulated time.
 */
export type Command =
  | OpenCommand
  | StartCommand
  | { readonly type: 'pace'; readonly pace: Pace }
  /** While it is held: how far has it got, and does it have the ports that this scenario uses? */
  | { readonly type: 'sound'; readonly scenario: Scenario }
  | ({ readonly type: 'amend'; readonly tick: Tick } & Routes)
  | { readonly type: 'complete' }
  | { readonly type: 'stop' };

export interface Network {
  readonly settings: NatsSettings;
  readonly run: string;
  /** Where the host's agent listens. */
  readonly subject: string;
  /** Seconds for which the server may be away. */
  readonly patience: number;
  /** With recovery, frames go through this instead. */
  readonly journal?: JournalSettings;
}

export interface OpenCommand {
  readonly type: 'open';
  readonly scenario: Scenario;
  /** The positions of its agents and observers, in order. */
  readonly agents: readonly number[];
  /** The host's own temporary folder. */
  readonly scratch: string;
  readonly nats?: Network;
  readonly threads?: Threads;
}

/** For hosts that are the threads of one process. */
export interface Threads {
  /** The first agent of each. */
  readonly leaders: readonly number[];
  /** Whether each thread of simulators has a core to itself. */
  readonly spins: boolean;
  /** Added by the process. */
  readonly memory?: SharedArrayBuffer;
}

export const MAIN_THREAD = 0;
/** What `ps` shows in place of an agent's name for a process that may have several. */
export const UNASSIGNED = '[agents]';

/** A command to one thread of a process, or a notice from one. */
export interface Addressed<T> {
  readonly thread: number;
  readonly body: T;
}

/** Whether a host has nothing but observers. */
export function watchesOnly({ scenario, agents }: OpenCommand): boolean {
  return agents.every((position) => observerAt(scenario, position));
}

export interface Routes {
  readonly graph: Graph;
  /** Where each agent of the run listens, unless all are in one host. The agents of a host share one. */
  readonly subjects: readonly (string | undefined)[];
}

export interface StartCommand extends Routes {
  readonly type: 'start';
  readonly resultsFolder: string;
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

export interface Sounding extends Opened {
  /** By position, the last tick that each agent has processed. */
  readonly ticks: ReadonlyMap<number, Tick>;
}

/** The wall time of a host so far, and how much of it its busiest agents have worked. */
export interface Work {
  readonly wallSeconds: number;
  readonly busySeconds: readonly (readonly [agent: string, seconds: number])[];
}

export type Notice =
  | ({ readonly type: 'opened' } & Opened)
  | ({ readonly type: 'sounded' } & Sounding)
  /** Its agents have passed the stop time. It goes on answering their neighbours. */
  | { readonly type: 'finished'; readonly epoch: number }
  /** Its models are closed. */
  | { readonly type: 'completed' }
  /** `isDeath` tells a process that was killed or crashed, which a restart may cure, from an error. */
  | { readonly type: 'failed'; readonly failure: Failure; readonly isDeath: boolean }
  | { readonly type: 'stopped' }
  /** A thread has ended by itself. */
  | { readonly type: 'exited'; readonly how: string }
  | { readonly type: 'work'; readonly work: Work }
  | { readonly type: 'costs'; readonly costs: Costs }
  | { readonly type: 'statistics'; readonly agents: Record<string, AgentStatistics> };

export function probePath(scratch: string): string {
  return join(scratch, 'probe');
}

export function crashMarkPath(scratch: string): string {
  return join(scratch, 'crash');
}

export function spoolPath(scratch: string, observer: number): string {
  return join(scratch, `spool-${observer}`);
}
