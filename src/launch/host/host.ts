import { join } from 'node:path';
import type { ModelArtifact } from '../../artifacts/contract.js';
import type { NatsTransport } from '../../coupling/nats-transport.js';
import { AgentError } from '../../magent/agent-error.js';
import type { Graph } from '../../magent/graph.js';
import { MAgent, type Surroundings } from '../../magent/m-agent.js';
import { Peer } from '../../magent/peer.js';
import { ACTIVITY, activityOf, IDLE, PROBE_LENGTH, type Probe, REACHED } from '../../magent/probe.js';
import { Sequencer } from '../../magent/sequencer.js';
import { wireAndSetUp } from '../../magent/wiring.js';
import { Observer } from '../../observation/observer.js';
import { resultFileName } from '../../observation/results-folder.js';
import { RowFile } from '../../observation/row-file.js';
import { mapFile } from '../../observation/shared-file.js';
import { namesOf, observerAt } from '../../scenario/scenario.js';
import { type Failure, messageOf } from '../../values/errors.js';
import type { Log, LogLevel } from '../../values/log.js';
import { listNames } from '../../values/suggest.js';
import type { Driver } from './driver.js';
import { InlineDriver } from './inline-driver.js';
import { OpenModels } from './open-models.js';
import { writeLog } from './output.js';
import { PeerDriver } from './peer-driver.js';
import { type Notice, type OpenCommand, probePath, type StartCommand, spoolPath } from './protocol.js';

/** The life of one host process: open the models, run them, close them. */
export class Host {
  private readonly probe: Probe;
  private readonly names: readonly string[];
  private readonly opened: OpenModels;
  private readonly agents = new Map<number, MAgent>();
  private transport?: NatsTransport;
  private driver?: Driver;
  private wallSeconds = 0;
  private isStopping = false;

  constructor(
    private readonly command: OpenCommand,
    private readonly notify: (notice: Notice) => void,
  ) {
    const { scenario, scratch } = command;
    this.names = namesOf(scenario);
    this.probe = new Float64Array(mapFile(probePath(scratch), PROBE_LENGTH * 8));
    this.opened = new OpenModels(scenario, {
      scratch,
      probe: this.probe,
      logOf: (agent) => this.logOf(agent),
      fail: (agent, error) => notify({ type: 'failed', failure: this.errorOf(agent, error).failure }),
    });
    this.probe[ACTIVITY] = IDLE;
    this.probe[REACHED] = this.opened.timeline.start;
  }

  async open(): Promise<void> {
    const { agents, nats } = this.command;
    await this.opened.open(agents);
    if (nats) {
      const { NatsTransport } = await import('../../coupling/nats-transport.js');
      this.transport = await NatsTransport.listen(nats.settings, agents[0], nats.subject);
    }
    this.notify({ type: 'opened', descriptions: this.opened.descriptions, problems: this.opened.problems });
  }

  async start(command: StartCommand): Promise<void> {
    this.driver = await this.assemble(command);
    if (this.isStopping) this.driver.stop();
    const began = performance.now();
    const end = await this.driver.run().finally(() => {
      this.wallSeconds = (performance.now() - began) / 1000;
    });
    if (end === 'stopped') return;
    this.probe[REACHED] = Infinity;
    this.reportStatistics();
    await this.closeModels(true, (position) => this.isObserver(position));
    this.notify({ type: 'finished' });
  }

  /** Simulators are closed only once every result is written, since some fail or crash as they are freed. */
  async complete(): Promise<void> {
    await this.closeModels(true);
    this.notify({ type: 'completed' });
  }

  /** Makes `start` return soon. An observer first takes in what the server still holds for it. */
  async interrupt(): Promise<void> {
    if (this.isObserver()) await this.transport?.synchronize();
    this.isStopping = true;
    this.driver?.stop();
  }

  async shutDown(): Promise<void> {
    this.reportStatistics();
    await this.closeModels(false);
    if (!this.isObserver()) await this.transport?.synchronize();
    await this.transport?.close();
  }

  failureOf(error: unknown): Failure {
    if (error instanceof AgentError) return error.failure;
    const { agents } = this.command;
    const suspects = agents.length === 1 ? agents : this.opened.codeOwners.of(error);
    if (suspects.length === 1) return this.errorOf(suspects[0], error).failure;
    const names = listNames(
      (suspects.length > 0 ? suspects : agents).map((position) => this.names[position]),
    );
    const message = `one of ${names} threw outside its controls (--placement processes tells which): ${messageOf(error)}`;
    return { message, stack: error instanceof Error ? error.stack : undefined };
  }

  /** By default, whether this host is an observer's alone. */
  private isObserver(position = this.command.agents[0]): boolean {
    return observerAt(this.command.scenario, position) !== undefined;
  }

  private async assemble({ graph, resultsFolder, subjects }: StartCommand): Promise<Driver> {
    const { scenario } = this.command;
    const { timeline, functions, models } = this.opened;
    const { probe, transport } = this;
    const surroundings: Surroundings = { graph, timeline, probe, maxMicrosteps: scenario.time.maxMicrosteps };
    const locals = this.command.agents.map((position) => {
      const model = models.get(position) ?? this.openObserver(position, graph, resultsFolder);
      const agent = new MAgent(position, model, surroundings);
      models.set(position, model);
      this.agents.set(position, agent);
      return { agent, model };
    });
    const resources = { graph, timeline, functions, resultsFolder, seed: scenario.seed };
    if (!transport) {
      await wireAndSetUp(locals, resources);
      return new InlineDriver(new Sequencer([...this.agents.values()], surroundings));
    }
    const peer = new Peer(locals[0].agent, surroundings, transport);
    await wireAndSetUp(locals, resources, peer);
    const driver = new PeerDriver(peer, probe, this.isObserver());
    transport.start(subjects, driver);
    return driver;
  }

  private openObserver(position: number, graph: Graph, resultsFolder: string): ModelArtifact {
    const { scenario, scratch } = this.command;
    const spec = observerAt(scenario, position);
    if (!spec) throw new Error(`agent "${this.names[position]}" was started without being opened`);
    const ports = graph.couplings.filter(({ target }) => target === position).map(({ input }) => input);
    const file = join(resultsFolder, resultFileName(spec));
    return new Observer(
      spec,
      ports,
      this.opened.timeline,
      () => new RowFile(file, spoolPath(scratch, position)),
    );
  }

  /** Closes each model once, observers first. Throws the first error. */
  private async closeModels(completed: boolean, isDue = (_position: number) => true): Promise<void> {
    const models = [...this.opened.models].filter(([position]) => isDue(position)).reverse();
    for (const [position] of models) this.opened.models.delete(position);
    let failure: AgentError | undefined;
    for (const [position, model] of models) {
      this.probe[ACTIVITY] = activityOf(position, 'close');
      try {
        await model.close?.(completed);
      } catch (error) {
        failure ??= this.errorOf(position, error);
      }
      this.probe[ACTIVITY] = IDLE;
    }
    if (failure) throw failure;
  }

  private reportStatistics(): void {
    const shared = {
      wallSeconds: this.wallSeconds,
      peakMemoryBytes: process.resourceUsage().maxRSS * 1024,
      ...(this.transport?.counts ?? { frames: 0, acknowledgements: 0, resent: 0 }),
    };
    const entries = [...this.agents].map(([position, { counts, stopwatch }]) => {
      return [this.names[position], { ...counts, busySeconds: stopwatch.seconds, ...shared }];
    });
    this.notify({ type: 'statistics', agents: Object.fromEntries(entries) });
  }

  private errorOf(position: number, error: unknown): AgentError {
    const { timeline } = this.opened;
    return new AgentError(
      this.names[position],
      timeline,
      this.agents.get(position)?.tick ?? timeline.start,
      error,
    );
  }

  private logOf(position: number): Log {
    const writer = (level: LogLevel) => (message: string) => {
      const tick = this.agents.get(position)?.tick;
      const time = tick === undefined ? undefined : this.opened.timeline.toSeconds(tick);
      writeLog({ level, message: String(message), agent: this.names[position], time });
    };
    return { debug: writer('debug'), info: writer('info'), warn: writer('warn'), error: writer('error') };
  }
}
