import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { MANIFEST_FILE } from '../../observation/manifest.js';
import { InputError } from '../../values/errors.js';
import { type LaunchOverrides, readLaunchFile } from '../launch-file.js';
import { natsSettingsOf } from '../nats-settings.js';
import type { RunAddress } from './remote-run.js';

/** Which live run is meant. `run` and `nats` win over the other two. */
export interface RunLocator extends Pick<LaunchOverrides, 'run' | 'nats'> {
  /** A launch file of the run. */
  readonly config?: string;
  /** Its results folder. */
  readonly results?: string;
}

const manifestSchema = z.object({
  status: z.string(),
  control: z.object({ run: z.string(), servers: z.array(z.string()) }).optional(),
});

export function addressOf({ config, results, run, nats }: RunLocator): RunAddress {
  if (config !== undefined) return readLaunchFile(config, { run, nats }).launch;
  const control = results === undefined ? undefined : controlIn(results);
  const name = run ?? control?.run ?? process.env.CONSORT_RUN;
  if (name === undefined) throw new InputError('say which run: give its results folder, --config or --run.');
  return { run: name, nats: natsSettingsOf(nats ?? control?.servers.join(',')) };
}

function controlIn(folder: string): NonNullable<z.infer<typeof manifestSchema>['control']> {
  const file = join(folder, MANIFEST_FILE);
  let manifest: z.infer<typeof manifestSchema>;
  try {
    manifest = manifestSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    const hint = statSync(folder, { throwIfNoEntry: false })?.isFile()
      ? ' A launch file goes after --config.'
      : '';
    throw new InputError({ file: folder, message: `is no results folder.${hint}` });
  }
  if (manifest.control) return manifest.control;
  const cause =
    manifest.status === 'running'
      ? 'is in one process, which takes no orders. Use --placement processes'
      : `has ended (${manifest.status})`;
  throw new InputError({ file: folder, message: `is of a run that ${cause}.` });
}
