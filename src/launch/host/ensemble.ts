import { join } from 'node:path';
import type { ModelArtifact } from '../../artifacts/contract.js';
import type { Carrier } from '../../coupling/carrier.js';
import type { Graph } from '../../magent/graph.js';
import { Group, leadersAt } from '../../magent/group.js';
import { MAgent, type Surroundings } from '../../magent/m-agent.js';
import { Peer } from '../../magent/peer.js';
import type { Probe } from '../../magent/probe.js';
import { Sequencer } from '../../magent/sequencer.js';
import { Switchboard } from '../../magent/wiring.js';
import { draftOf, resultFileName } from '../../observation/file-names.js';
import { FORMATS, Observer } from '../../observation/observer.js';
import { RowFile } from '../../observation/row-file.js';
import { type ObserverSpec, observerAt, type ResultFormat } from '../../scenario/scenario.js';
import type { Port } from '../../values/port.js';
import type { Tick } from '../../values/time.js';
import type { Driver, DriverListener } from './driver.js';
import type { Gate } from './gate.js';
import { InlineDriver } from './inline-driver.js';
import type { OpenModels } from './open-models.js';
import { PeerDriver } from './peer-driver.js';
import { type OpenCommand, type Routes, type StartCommand, spoolPath, watchesOnly } from './protocol.js';

/** A host's m-agents, wired to each other or to their carrier, with the driver that runs them. */
export class Ensemble {
  readonly agents = new Map<number, MAgent>();
  epoch = 0;
  private readonly observedPorts = new Map<number, Port[]>();
  private peer?: { readonly peer: Peer; readonly driver: PeerDriver; readonly board: Switchboard };

  constructor(
    private readonly command: OpenCommand,
    private readonly opened: OpenModels,
    private readonly probe: Probe,
    private readonly gate: Gate,
  ) {}

  async assemble(
    { graph, resultsFolder, subjects }: StartCommand,
    carrier: Carrier | undefined,
    listener: DriverListener,
  ): Promise<Driver> {
    const { scenario } = this.command;
    const { timeline, functions, models } = this.opened;
    const surroundings: Surroundings = {
      graph,
      timeline,
      probe: this.probe,
      maxMicrosteps: scenario.time.maxMicrosteps,
    };
    const locals = this.command.agents.map((position) => {
      const model = models.get(position) ?? this.openObserver(position, resultsFolder);
      const agent = new MAgent(position, model, surroundings);
      models.set(position, model);
      this.agents.set(position, agent);
      return { agent, model };
    });
    this.adopt(graph);
    const resources = { timeline, functions, seed: scenario.seed };
    const agents = [...this.agents.values()];
    if (!carrier) {
      const sequencer = new Sequencer(agents, surroundings);
      await new Switchboard(locals, resources).setUp(graph, resultsFolder);
      sequencer.adopt(graph);
      return new InlineDriver(sequencer, this.gate, listener);
    }
    const group = new Group(agents, surroundings, leadersAt(subjects));
    const peer = new Peer(group, surroundings, carrier);
    const board = new Switchboard(locals, resources, peer.neighbours);
    await board.setUp(graph, resultsFolder);
    group.adopt(graph);
    const driver = new PeerDriver(peer, carrier, this.gate, listener, watchesOnly(this.command));
    this.peer = { peer, driver, board };
    carrier.route(subjects);
    carrier.start(driver);
    return driver;
  }

  /** Resolves between two tags. */
  async whenIdle(): Promise<void> {
    await this.peer?.driver.whenIdle();
  }

  /** The agents must be held and idle. */
  amend({ graph }: Routes, tick: Tick): void {
    if (!this.peer) return;
    const { peer, board } = this.peer;
    if (graph.epoch !== this.epoch + 1) throw new Error('it has missed a change to the run');
    this.adopt(graph);
    peer.amend(graph, tick, () => board.wire(graph));
  }

  private adopt({ epoch, couplings }: Graph): void {
    this.epoch = epoch;
    for (const [position, ports] of this.observedPorts) {
      for (const { input } of couplings.filter(({ target }) => target === position).slice(ports.length))
        ports.push(input);
    }
  }

  private openObserver(position: number, resultsFolder: string): ModelArtifact {
    const { scenario, scratch } = this.command;
    const spec = observerAt(scenario, position) as ObserverSpec;
    const ports: Port[] = [];
    this.observedPorts.set(position, ports);
    const { timeline, observerModules } = this.opened;
    const module = observerModules.get(position);
    if (module) return module(ports, timeline);
    const file = join(resultsFolder, draftOf(resultFileName(spec) as string));
    return new Observer(spec, ports, timeline, () => {
      const sink = new RowFile(file, spoolPath(scratch, position));
      return { format: new FORMATS[spec.format as ResultFormat](ports, timeline, sink), sink };
    });
  }
}
