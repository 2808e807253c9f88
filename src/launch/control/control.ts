import { isEnding } from '../federation/status.js';
import { explainWaits, type RemoteSighting } from '../waits/wait-chain.js';
import { addressOf, type RunLocator } from './address.js';
import { negotiate } from './negotiate.js';
import { RemoteRun } from './remote-run.js';

export interface ControlOptions extends RunLocator {
  readonly signal?: AbortSignal;
}

export interface LiveStatus {
  readonly run: string;
  readonly state: 'starting' | 'running' | 'paused' | 'held for a join or leave' | 'ending';
  readonly agents: readonly RemoteSighting[];
  /** Who waits for whom, down to each root cause. */
  readonly waits: readonly string[];
  /** Machines of the run that did not answer. Their agents are not listed. */
  readonly silentMachines: number;
}

export function statusOf(options: ControlOptions): Promise<LiveStatus> {
  const address = addressOf(options);
  return RemoteRun.visit(address, options.signal, async ({ statuses, unheard }) => {
    const agents = statuses.flatMap(({ sightings, label }) =>
      sightings.map((sighting) => ({ ...sighting, machine: label })),
    );
    let state: LiveStatus['state'] = statuses.some(({ isPaused }) => isPaused) ? 'paused' : 'running';
    if (statuses.some(({ hold }) => hold)) state = 'held for a join or leave';
    if (statuses.every(({ members }) => members.length === 0)) state = 'starting';
    if (statuses.every(isEnding)) state = 'ending';
    return { run: address.run, state, agents, waits: explainWaits(agents), silentMachines: unheard };
  });
}

/** Resolves when every machine has taken the order. */
export function giveOrder(type: 'pause' | 'resume' | 'stop', options: ControlOptions): Promise<void> {
  return RemoteRun.visit(addressOf(options), options.signal, (run) => run.order(type));
}

/** Resolves with the simulated time from which the agents are gone. */
export function removeAgents(
  names: readonly string[],
  options: ControlOptions & { readonly at?: number },
): Promise<number> {
  return RemoteRun.visit(addressOf(options), options.signal, async (run) => {
    const { change } = await negotiate(run, { draft: (at) => ({ at, leave: names }), earliest: options.at });
    return (change as { at: number }).at;
  });
}
