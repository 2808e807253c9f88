import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ResolvedScenario, toJson } from '../scenario/resolved.js';
import type { Failure } from '../values/errors.js';
import type { Port } from '../values/port.js';

export const MANIFEST_FILE = 'manifest.json';
export const FORMAT_VERSION = 1;

export type RunStatus = 'running' | 'completed' | 'failed' | 'interrupted';

export interface AgentStatistics {
  readonly internalEvents: number;
  readonly inputs: number;
  readonly outputs: number;
  /** Wall time spent processing tags. It is estimated from samples where a tag takes under 20 µs. */
  readonly busySeconds: number;
  /** Wall time from the end of its set-up to its last tag. */
  readonly wallSeconds: number;
  /** The most memory that its process has held. */
  readonly peakMemoryBytes: number;
  /** What it sent over NATS: numbered frames, bare acknowledgements, and packets sent again. */
  readonly frames: number;
  readonly acknowledgements: number;
  readonly resent: number;
}

export interface ObserverRecord {
  /** Its file's name. With several machines, the file is on the one that ran the observer. */
  readonly file: string;
  readonly ports: readonly Pick<Port, 'name' | 'type' | 'kind' | 'unit'>[];
}

/** The contents of `manifest.json`. */
export interface Manifest {
  readonly formatVersion: number;
  readonly consortVersion: string;
  readonly status: RunStatus;
  /** Simulated seconds: every agent and observer has done all that lies before. */
  readonly timeReached: number;
  readonly error: Failure | null;
  readonly placement: string;
  readonly startedAt: string;
  readonly wallSeconds: number;
  readonly scenarioHash: string;
  readonly scenario: ResolvedScenario;
  readonly observers: Record<string, ObserverRecord>;
  /** By name, observers included. An agent whose process died is missing. */
  readonly agents: Record<string, AgentStatistics>;
}

/** Replaces the manifest in one step, so that a reader never sees half of one. */
export function writeManifest(folder: string, manifest: Manifest): void {
  const draft = join(folder, `.${MANIFEST_FILE}.${process.pid}`);
  try {
    writeFileSync(draft, `${toJson(manifest, 2)}\n`);
    renameSync(draft, join(folder, MANIFEST_FILE));
  } finally {
    rmSync(draft, { force: true });
  }
}
