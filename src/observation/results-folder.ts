import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { ObserverSpec, Scenario } from '../scenario/scenario.js';
import { InputError, messageOf } from '../values/errors.js';
import { MANIFEST_FILE, type Manifest } from './manifest.js';

export function resultFileName({ name, format }: ObserverSpec): string {
  return `${name}.${format}`;
}

export interface Destination {
  /** Default: a new folder under `runs/`. */
  readonly out?: string;
  /** Whether to replace earlier results in `out`. */
  readonly force?: boolean;
}

/** Throws `InputError` if a run would overwrite results that it has not been told to. */
export function checkDestination({ out, force }: Destination, scenario: Scenario): void {
  if (out === undefined || !existsSync(out)) return;
  if (!statSync(out).isDirectory())
    throw new InputError({ file: out, message: 'is no folder. Choose another --out.' });
  const taken = [MANIFEST_FILE, ...scenario.observers.map(resultFileName)].find((name) =>
    existsSync(join(out, name)),
  );
  if (taken && !force) {
    const message = `already holds results (${taken}). Choose another --out, or add --force to replace them.`;
    throw new InputError({ file: out, message });
  }
}

/**
 * Makes the results folder ready and returns its absolute path. Earlier result files go, so that none can
 * be taken for this run's, except those in `spared`, which another daemon may be writing there already.
 */
export function claimDestination(
  { out }: Destination,
  own: readonly string[],
  spared: readonly string[],
): string {
  try {
    if (out === undefined) return createRunFolder();
    mkdirSync(out, { recursive: true });
    for (const name of [...earlierResults(out), ...own]) {
      if (!spared.includes(name)) rmSync(join(out, name), { force: true });
    }
    return resolve(out);
  } catch (error) {
    throw new InputError({
      file: out ?? 'runs',
      message: `cannot hold results (${messageOf(error)}). Choose another --out.`,
    });
  }
}

function earlierResults(folder: string): string[] {
  try {
    const { observers } = JSON.parse(readFileSync(join(folder, MANIFEST_FILE), 'utf8')) as Manifest;
    return Object.values(observers).map(({ file }) => basename(file));
  } catch {
    return [];
  }
}

function createRunFolder(): string {
  mkdirSync('runs', { recursive: true });
  const stamp = new Date().toISOString().slice(0, 19).replace('T', '_').replaceAll(':', '-');
  for (let attempt = 1; ; attempt++) {
    const folder = resolve('runs', attempt === 1 ? stamp : `${stamp}_${attempt}`);
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}
