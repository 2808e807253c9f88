import { stoppedByOrder } from './outcome.js';
import type { Site } from './site.js';
import type { RemoteSighting } from './waits/wait-chain.js';

export interface Live {
  readonly isPaused: boolean;
  /** One for each thread that has agents. */
  readonly sightings: readonly RemoteSighting[];
}

/** A run that has started in this process, in any placement. */
export interface RunHandle {
  /** Its results folder. */
  readonly out: string;
  live(): Live;
  /** It concerns this machine's agents. */
  order(type: 'pause' | 'resume' | 'stop'): Promise<void>;
}

export function handleOf(site: Site, out: string, sightings: () => Live['sightings']): RunHandle {
  return {
    out,
    live: () => ({ isPaused: site.isPaused, sightings: sightings() }),
    order: async (type) => {
      if (type === 'stop') site.abort(stoppedByOrder());
      else site.setHold('pause', type === 'pause');
    },
  };
}
