import { randomUUID } from 'node:crypto';
import type { NatsConnection } from 'nats';
import { connectNats } from '../coupling/nats-connection.js';
import { agentSubject } from '../coupling/subjects.js';
import { namesOf, type Scenario } from '../scenario/scenario.js';
import { watchBroker } from './broker-watch.js';
import type { Assignment } from './crew.js';
import type { LogEntry } from './host/protocol.js';
import { type NatsServer, startNatsServer } from './nats-server.js';
import { type Abort, RunError } from './outcome.js';
import type { Gathering, Placement } from './placement.js';

const BROKER_PATIENCE_SECONDS = 20;

/** One process per agent on this machine, over the given NATS server or a private one. */
export class ProcessesPlacement implements Placement {
  readonly name = 'processes';
  private readonly subjects: readonly string[];
  private server?: NatsServer;
  private connection?: NatsConnection;

  constructor(
    scenario: Scenario,
    private readonly url: string | undefined,
    private readonly log: (entry: LogEntry) => void,
  ) {
    const run = randomUUID();
    this.subjects = namesOf(scenario).map((_, position) => agentSubject(run, 'local', position));
  }

  async prepare(abort: Abort): Promise<Assignment[]> {
    let settings = { servers: this.url?.split(',') ?? [] };
    if (this.url === undefined) {
      this.server = await startNatsServer((how) =>
        abort(new RunError('failed', { message: `nats-server ${how}.` })),
      );
      settings = { servers: [this.server.url] };
    } else {
      this.connection = await connectNats(settings, 'consort run');
      watchBroker(this.connection, settings, BROKER_PATIENCE_SECONDS, this.log, abort);
    }
    return this.subjects.map((subject, position) => ({ agents: [position], nats: { settings, subject } }));
  }

  async gather(descriptions: Gathering['descriptions']): Promise<Gathering> {
    return { descriptions, subjects: this.subjects };
  }

  async close(): Promise<void> {
    await this.connection?.close();
    await this.server?.stop();
  }
}
