import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import type { NatsConnection } from 'nats';
import { connectNats, type NatsSettings } from '../../coupling/nats-connection.js';
import { agentSubject, machinesSubject } from '../../coupling/subjects.js';
import type { AgentStatistics } from '../../observation/manifest.js';
import { scenarioHash } from '../../scenario/resolved.js';
import { namesOf, type Scenario } from '../../scenario/scenario.js';
import { InputError, isInputError } from '../../values/errors.js';
import { listNames } from '../../values/suggest.js';
import { watchBroker } from '../broker-watch.js';
import type { Assignment } from '../crew.js';
import { Deferred } from '../deferred.js';
import type { LogEntry } from '../host/protocol.js';
import { type Abort, RunError } from '../outcome.js';
import type { Gathering, Placement } from '../placement.js';
import { RollCall } from './roll-call.js';
import { decodeStatus, encodeStatus, PROTOCOL_VERSION, type Status } from './status.js';

const BEAT_MS = 250;
const REMIND_EVERY_BEATS = 40;
/** How long a machine that is done stays to make sure that the others know. */
const LINGER_MS = 1000;

export interface FederationSettings {
  readonly run: string;
  readonly nats: NatsSettings;
  /** The positions of this machine's agents and observers. */
  readonly agents: readonly number[];
  /** Seconds to wait for the other machines to appear, and for one that has fallen silent. */
  readonly joinTimeout: number;
  readonly peerTimeout: number;
}

/** One machine among equals: a process per local agent, and a status that all machines keep announcing. */
export class Federation implements Placement {
  readonly name = 'daemons';
  private readonly names: readonly string[];
  private readonly own: Status;
  private readonly rollCall: RollCall;
  /** The other machines of the run, once it has started. */
  private readonly members = new Map<string, { status: Status; silentBeats: number }>();
  private readonly stallsHeard = new Map<string, string>();
  private readonly gathered = new Deferred<Gathering>();
  private readonly allFinished = new Deferred<void>();
  private readonly allDone = new Deferred<void>();
  private abort: Abort = () => {};
  private connection?: NatsConnection;
  private timer?: NodeJS.Timeout;
  private beats = 0;

  constructor(
    scenario: Scenario,
    private readonly settings: FederationSettings,
    private readonly log: (entry: LogEntry) => void,
  ) {
    this.names = namesOf(scenario);
    this.own = {
      protocol: PROTOCOL_VERSION,
      label: `${hostname()} (process ${process.pid})`,
      id: randomBytes(8).toString('hex'),
      scenarioHash: scenarioHash(scenario),
      agents: [...settings.agents],
      phase: 'opening',
      members: [],
      reached: scenario.time.start,
    };
    this.rollCall = new RollCall(this.own, this.names);
  }

  async prepare(abort: Abort): Promise<Assignment[]> {
    const { run, nats, agents, peerTimeout } = this.settings;
    this.abort = abort;
    this.connection = await connectNats(nats, `consort daemon ${this.own.id}`);
    watchBroker(this.connection, nats, peerTimeout, this.log, abort);
    this.connection.subscribe(machinesSubject(run), {
      callback: (_, { data }) => this.guard(() => this.hear(data)),
    });
    this.timer = setInterval(() => this.guard(() => this.beat()), BEAT_MS);
    this.publish();
    return agents.map((agent) => ({
      agents: [agent],
      nats: { settings: nats, subject: agentSubject(run, this.own.id, agent) },
    }));
  }

  gather(descriptions: Gathering['descriptions']): Promise<Gathering> {
    this.own.descriptions = [...descriptions];
    this.enter('ready');
    return this.gathered.promise;
  }

  leastTime(reached: number): number {
    this.own.reached = reached;
    return Math.min(reached, ...this.others.map((status) => status.reached));
  }

  async finish(statistics: Record<string, AgentStatistics>): Promise<Record<string, AgentStatistics>> {
    this.own.statistics = statistics;
    this.enter('finished');
    await this.allFinished.promise;
    this.enter('done');
    return Object.assign({}, ...this.others.map((status) => status.statistics));
  }

  shareStall(explanation: string): void {
    this.own.stall = explanation;
  }

  announce(cause: Error): void {
    this.own.failure ??= cause instanceof RunError ? cause.failure : { message: cause.message };
    this.own.phase = isInputError(cause) ? 'refused' : (cause as RunError).status;
    this.guard(() => this.publish());
  }

  async close(): Promise<void> {
    const patience = new AbortController();
    const timeout = delay(LINGER_MS, undefined, patience).catch(() => {});
    if (this.own.phase === 'done') await Promise.race([this.allDone.promise, timeout]);
    clearInterval(this.timer);
    this.guard(() => this.publish());
    await Promise.race([this.connection?.flush().catch(() => {}), timeout]);
    patience.abort();
    await this.connection?.close();
  }

  private get others(): Status[] {
    return [...this.members.values()].map(({ status }) => status);
  }

  private get hasStarted(): boolean {
    return this.own.members.length > 0;
  }

  private enter(phase: Status['phase']): void {
    this.own.phase = phase;
    this.publish();
    this.review();
  }

  private hear(bytes: Uint8Array): void {
    const other = decodeStatus(bytes);
    if (other === undefined) return;
    if (!this.hasStarted) this.rollCall.hear(other);
    if (!('id' in other)) return;
    if (!this.hasStarted || this.members.has(other.id)) this.relayStall(other);
    if (this.members.has(other.id)) this.members.set(other.id, { status: other, silentBeats: 0 });
    const isRefusal = other.phase === 'refused' || other.phase === 'failed';
    const concernsUs = this.hasStarted
      ? this.members.has(other.id)
      : other.members.includes(this.own.id) || (isRefusal && other.members.length === 0);
    if (concernsUs && other.failure) {
      // Passed on as it came, so that a third machine does not hear it nested.
      this.own.failure ??= other.failure;
      const message =
        other.phase === 'interrupted'
          ? `${other.label} was interrupted.`
          : `on ${other.label}: ${other.failure.message}`;
      throw other.phase === 'refused'
        ? new InputError(message)
        : new RunError('failed', { ...other.failure, message });
    }
    this.review();
  }

  private relayStall({ id, label, stall }: Status): void {
    if (stall === undefined || this.stallsHeard.get(id) === stall) return;
    this.stallsHeard.set(id, stall);
    this.log({ level: 'warn', message: `on ${label}: ${stall}` });
  }

  private review(): void {
    const assembly = this.own.phase === 'ready' && !this.hasStarted && this.rollCall.assemble();
    if (assembly) {
      const { members, machineOf, descriptions } = assembly;
      this.own.members = members.map(({ id }) => id);
      for (const status of members)
        if (status !== this.own) this.members.set(status.id, { status, silentBeats: 0 });
      this.log({ level: 'info', message: `all agents are there, on ${members.length} machine(s)` });
      this.gathered.resolve({
        descriptions,
        subjects: machineOf.map((id, agent) => agentSubject(this.settings.run, id, agent)),
      });
    }
    if (!this.hasStarted) return;
    const { others } = this;
    if (others.every(({ members }) => members.length > 0)) this.own.descriptions = undefined;
    if (others.every(({ phase }) => phase === 'finished' || phase === 'done')) this.allFinished.resolve();
    if (others.every(({ phase }) => phase === 'done')) this.allDone.resolve();
  }

  private beat(): void {
    const { joinTimeout, peerTimeout } = this.settings;
    this.publish();
    this.beats++;
    const missing = this.hasStarted ? undefined : this.rollCall.describeMissing();
    if (missing && this.beats * BEAT_MS >= joinTimeout * 1000) {
      const remedy = 'Check that the other daemons have the same "run" name and NATS server.';
      throw new RunError('failed', { message: `after ${joinTimeout} s, ${missing}. ${remedy}` });
    }
    if (missing && this.beats % REMIND_EVERY_BEATS === 4)
      this.log({ level: 'info', message: `waiting: ${missing}` });
    for (const member of this.members.values()) {
      if (++member.silentBeats * BEAT_MS <= peerTimeout * 1000 || member.status.phase === 'done') continue;
      const agents = listNames(member.status.agents.map((agent) => this.names[agent]));
      const message = `${member.status.label}, which runs ${agents}, has been silent for ${peerTimeout} s.`;
      throw new RunError('failed', { message });
    }
  }

  private publish(): void {
    this.connection?.publish(machinesSubject(this.settings.run), encodeStatus(this.own));
  }

  private guard(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.abort(error as Error);
    }
  }
}
