import { statSync } from 'node:fs';
import type { NatsSettings } from '../../coupling/nats/settings.js';
import type { Manifest } from '../../observation/manifest.js';
import { Results } from '../../results/results.js';
import { InputError } from '../../values/errors.js';
import { natsSettingsOf } from '../broker/nats-settings.js';
import { type LaunchOverrides, readLaunchFile } from '../launch-file.js';

export interface RunAddress {
  readonly run: string;
  readonly nats: NatsSettings;
}

/** Which live run is meant. `run` and `nats` win over the other two. */
export interface RunLocator extends Pick<LaunchOverrides, 'run' | 'nats'> {
  /** A launch file of the run. */
  readonly config?: string;
  /** Its results folder. */
  readonly results?: string;
}

export function addressOf({ config, results, run, nats }: RunLocator): RunAddress {
  if (config !== undefined) return readLaunchFile(config, { run, nats }).launch;
  const control = results === undefined ? undefined : controlIn(results);
  const name = run ?? control?.run ?? process.env.CONSORT_RUN;
  if (name === undefined) throw new InputError('say which run: give its results folder, --config or --run.');
  return { run: name, nats: natsSettingsOf(nats ?? control?.servers.join(',')) };
}

function controlIn(folder: string): NonNullable<Manifest['control']> {
  if (statSync(folder, { throwIfNoEntry: false })?.isFile())
    throw new InputError({
      file: folder,
      message: 'is no results folder. A launch file goes after --config.',
    });
  const { manifest } = new Results(folder);
  if (manifest.control) return manifest.control;
  const cause =
    manifest.status === 'running'
      ? 'is in one process, which takes no orders. Use --placement processes'
      : `has ended (${manifest.status})`;
  throw new InputError({ file: folder, message: `is of a run that ${cause}.` });
}
