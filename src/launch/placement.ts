import type { AgentStatistics } from '../observation/manifest.js';
import type { Description } from '../scenario/description.js';
import { namesOf, type Scenario } from '../scenario/scenario.js';
import type { Assignment } from './crew.js';
import type { Abort } from './outcome.js';

/** All that is known of a run's agents once each has opened, wherever it is. */
export interface Gathering {
  readonly descriptions: ReadonlyMap<number, Description>;
  /** Where each agent listens, if over NATS. */
  readonly subjects: readonly string[];
}

/** Where a run's agents go, and what has to be started and stopped around them. */
export interface Placement {
  readonly name: string;
  /** Starts what the hosts will need, and says which hosts this machine has. */
  prepare(abort: Abort): Promise<Assignment[]>;
  /** Exchanges the local agents' descriptions for everyone's. */
  gather(descriptions: Gathering['descriptions']): Promise<Gathering>;
  /** Exchanges the seconds that this machine has reached for those that all have. */
  leastTime?(reached: number): number;
  /** Waits for the other machines to finish, and returns their agents' statistics. */
  finish?(statistics: Record<string, AgentStatistics>): Promise<Record<string, AgentStatistics>>;
  /** Tells the other machines why this one stands still, since they may be waiting for it. */
  shareStall?(explanation: string): void;
  /** Tells the other machines at once why this one is ending early. */
  announce?(cause: Error): void;
  close?(): Promise<void>;
}

/** All agents in one thread of one host. */
export function inlinePlacement(scenario: Scenario): Placement {
  return {
    name: 'inline',
    prepare: async () => [{ agents: [...namesOf(scenario).keys()] }],
    gather: async (descriptions) => ({ descriptions, subjects: [] }),
  };
}
