import type { ModelArtifact, Wiring } from '../artifacts/contract.js';
import type { EventSink } from '../coupling/coupling.js';
import { Outlet, type OutletResources } from '../coupling/outlet.js';
import type { Port, PortKind } from '../values/port.js';
import type { Graph } from './graph.js';
import type { MAgent } from './m-agent.js';

/** Takes the ends of couplings whose other end is in another process. Couplings are given by position. */
export interface RemoteEnds {
  sinkTo(target: number, coupling: number): EventSink;
  deliverTo(inlet: EventSink, coupling: number): void;
}

export interface LocalAgent {
  readonly agent: MAgent;
  readonly model: ModelArtifact;
}

export interface WiringResources extends OutletResources {
  readonly graph: Graph;
  readonly resultsFolder: string;
}

/** Builds the couplings of a thread's agents, directly where both ends are there, and sets the agents up. */
export async function wireAndSetUp(
  locals: readonly LocalAgent[],
  resources: WiringResources,
  remote?: RemoteEnds,
): Promise<void> {
  const ends = new Map(locals.map((local) => [local.agent.position, new Ends(local)]));
  for (const [position, coupling] of resources.graph.couplings.entries()) {
    const source = ends.get(coupling.source);
    const target = ends.get(coupling.target);
    const inlet = target?.agent.inbox.connect(
      target.useInput(coupling.input, coupling.output.kind),
      coupling.reduce,
    );
    if (source) {
      const sink = inlet ?? (remote as RemoteEnds).sinkTo(coupling.target, position);
      source.agent.publisher.connect(
        source.useOutput(coupling.output),
        new Outlet(coupling, sink, resources),
      );
    } else if (inlet) {
      remote?.deliverTo(inlet, position);
    }
  }
  for (const end of ends.values()) await end.agent.setUp(end.wiring(resources));
}

/** Collects which ports of one model are in use. */
class Ends {
  readonly agent: MAgent;
  private readonly inputPositions: Map<string, number>;
  private readonly outputPositions: Map<string, number>;
  private readonly inputs = new Map<number, PortKind>();
  private readonly outputs = new Set<number>();

  constructor({ agent, model }: LocalAgent) {
    this.agent = agent;
    this.inputPositions = new Map(model.inputs.map((port, position) => [port.name, position]));
    this.outputPositions = new Map(model.outputs.map((port, position) => [port.name, position]));
  }

  useInput({ name }: Port, fedBy: PortKind): number {
    const port = this.inputPositions.get(name) as number;
    if (this.inputs.get(port) !== 'event') this.inputs.set(port, fedBy);
    return port;
  }

  useOutput({ name }: Port): number {
    const port = this.outputPositions.get(name) as number;
    this.outputs.add(port);
    return port;
  }

  wiring({ graph, resultsFolder }: WiringResources): Wiring {
    const { order } = graph.agents[this.agent.position];
    const awaited = new Set(order?.awaited.map((name) => this.inputPositions.get(name)));
    const inputs = [...this.inputs].map(([port, fedBy]) => ({ port, fedBy, isAwaited: awaited.has(port) }));
    return {
      inputs: inputs.sort((a, b) => a.port - b.port),
      outputs: [...this.outputs].sort((a, b) => a - b),
      order: order?.outputs.map((output) => ({
        ...output,
        port: this.outputPositions.get(output.port) as number,
      })),
      resultsFolder,
    };
  }
}
