import { dirname, resolve } from 'node:path';
import { type Expansion, expandScenario } from './expand.js';
import { type Overrides, withOverrides } from './overrides.js';
import type { ScenarioDefinition } from './schema.js';
import { fileSource, objectSource, type Source } from './source.js';

export interface LoadOptions {
  /** Values that replace the scenario's, by key path: `{ 'time.stop': '10s' }`. */
  readonly set?: Overrides;
  /** What relative paths start from, for a scenario given as an object. Default: the working folder. */
  readonly folder?: string;
}

export interface LoadedScenario extends Expansion {
  readonly source: Source;
}

/** Reads a scenario from a file or an object. Throws `InputError` only if it cannot be read at all. */
export function loadScenario(
  scenario: string | ScenarioDefinition,
  options: LoadOptions = {},
): LoadedScenario {
  const isFile = typeof scenario === 'string';
  const source = withOverrides(isFile ? fileSource(scenario) : objectSource(scenario), options.set ?? {});
  const folder = resolve(isFile ? dirname(scenario) : (options.folder ?? '.'));
  return { source, ...expandScenario(source.data, folder) };
}
