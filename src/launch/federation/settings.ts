import type { NatsSettings } from '../../coupling/nats/settings.js';
import type { Assembly } from './roll-call.js';

export interface FederationSettings {
  readonly run: string;
  /** Without it, a private server is started. */
  readonly nats?: NatsSettings;
  /** The positions of this machine's agents and observers. */
  readonly agents: readonly number[];
  /** Those of them that share a process, each list in order. */
  readonly groups?: readonly number[][];
  /** Seconds to wait for the other machines to appear, and for one that has fallen silent. */
  readonly joinTimeout: number;
  readonly peerTimeout: number;
  /** The run starts with all agents here, under a name that will not be used again. */
  readonly isAlone?: boolean;
  /** For a machine that has been let into a live run: its id, and the run as it then stood. */
  readonly admission?: Assembly & { readonly id: string };
}

export const DEFAULT_TIMEOUTS = { joinTimeout: 300, peerTimeout: 20 } as const;
