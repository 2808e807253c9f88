import type { conversionBetween } from '../coupling/units.js';
import type { Log } from '../values/log.js';
import type { ScenarioDefinition } from './schema.js';
import type { Source } from './source.js';

/** Reads another tool's kind of file as a scenario. It loads no native code. Both methods throw `InputError`. */
export interface Importer {
  read(path: string, context: ImportContext): Promise<Imported>;
  inspect?(path: string, context: ImportContext): Promise<Inspection>;
}

export interface ImportContext {
  /** What the user asked for, in seconds. Each outranks what the file says. */
  readonly time: { readonly start?: number; readonly stop?: number; readonly step?: number };
  /** An empty folder that lasts until the scenario has been used. */
  readonly temporaryFolder: string;
  readonly log: Log;
  /** What a coupling does by itself between two units. */
  readonly conversionBetween: typeof conversionBetween;
}

export interface Imported extends Source {
  readonly data: ScenarioDefinition;
  /** What the scenario's paths start from. */
  readonly folder: string;
  /** The names of all that the scenario needs from that folder. */
  readonly files: readonly string[];
  /** The agent that an override is meant for when it names no section of the scenario. */
  readonly soleAgent?: string;
}

/** What a file holds, for a program and for a person. Neither is safe for a terminal yet. */
export interface Inspection {
  readonly facts: object;
  readonly lines: readonly string[];
}
