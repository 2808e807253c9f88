import type { Adapter } from 'consort/adapter';
import { NetworkArtifact } from './artifact.js';
import { planNetwork } from './plan.js';
import { type Topology, topology } from './topology.js';

/** A packet-level simulator of UDP over point-to-point links, which needs nothing installed. */
const network: Adapter<Topology> = {
  options: topology,
  open: (options, context) => new NetworkArtifact(planNetwork(options, context.timeline), context),
};

export default network;
