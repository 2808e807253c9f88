import type { LogEntry } from './host/protocol.js';
import type { RunHandle } from './run-handle.js';

/** Simulated seconds. */
export interface Progress {
  readonly time: number;
  readonly start: number;
  readonly stop: number;
}

export interface Monitoring {
  /** Interrupts the run, keeping the results so far. */
  readonly signal?: AbortSignal;
  readonly onLog?: (entry: LogEntry) => void;
  /** Called when the agents start, and again if the run starts again on threads. */
  readonly onStart?: (run: RunHandle) => void;
  /** Called about five times a second while the agents run. */
  readonly onProgress?: (progress: Progress) => void;
  /** After this many seconds without progress, a warning says who holds the run up. Default: 10. */
  readonly stallWarning?: number;
}
