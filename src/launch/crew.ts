import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { REACHED } from '../magent/probe.js';
import type { AgentStatistics } from '../observation/manifest.js';
import { resultFileName } from '../observation/results-folder.js';
import { salvage } from '../observation/spool.js';
import type { Description } from '../scenario/description.js';
import { namesOf, observerAt, type Scenario, timelineOf } from '../scenario/scenario.js';
import { InputError, messageOf, type Problem } from '../values/errors.js';
import { Deferred } from './deferred.js';
import {
  type LogEntry,
  type Notice,
  type OpenCommand,
  type Opened,
  type StartCommand,
  spoolPath,
} from './host/protocol.js';
import { HostProcess } from './host-process.js';
import { type Abort, RunError } from './outcome.js';

const CATCH_UP_MS = 1000;

export type Assignment = Pick<OpenCommand, 'agents' | 'nats'>;

/** The host processes of one machine, and the temporary folder that they work in. */
export class Crew {
  readonly hosts: HostProcess[] = [];
  readonly statistics: Record<string, AgentStatistics> = {};
  private readonly scratch = createScratch();
  private readonly descriptions = new Map<number, Description>();
  private readonly problems: Problem[] = [];
  private readonly opened = new Deferred<Opened>();
  private readonly finished = new Deferred<void>();
  private readonly completed = new Deferred<void>();
  private readonly waitingFor = { opened: 0, finished: 0, completed: 0 };
  private resultsFolder?: string;

  constructor(
    private readonly scenario: Scenario,
    private readonly log: (entry: LogEntry) => void,
    private readonly abort: Abort,
  ) {}

  /** Starts one host per assignment, and resolves when all have opened their models. */
  open(assignments: readonly Assignment[]): Promise<Opened> {
    const { scenario } = this;
    const names = namesOf(scenario);
    this.waitingFor.opened = this.waitingFor.finished = this.waitingFor.completed = assignments.length;
    for (const [at, { agents, nats }] of assignments.entries()) {
      const command = {
        type: 'open',
        scenario,
        agents,
        nats,
        scratch: join(this.scratch, String(at)),
      } as const;
      const host = new HostProcess(command, (notice) => this.hear(notice), this.log);
      this.hosts.push(host);
      const agent = agents.length === 1 ? names[agents[0]] : undefined;
      this.log({ level: 'debug', message: `started as process ${host.pid}`, agent });
    }
    return this.opened.promise;
  }

  /** Resolves when every agent here has passed the stop time. */
  start(command: StartCommand): Promise<void> {
    this.resultsFolder = command.resultsFolder;
    for (const host of this.hosts) host.send(command);
    return this.finished.promise;
  }

  /** Resolves when every model here is closed. */
  complete(): Promise<void> {
    for (const host of this.hosts) host.send({ type: 'complete' });
    return this.completed.promise;
  }

  /** Gives the agents that are still alive a moment to get to a failure's time, so that its lead-up is recorded. */
  async catchUp(seconds: number): Promise<void> {
    const tick = timelineOf(this.scenario.time).toTicks(seconds);
    const isBehind = (host: HostProcess): boolean => !host.hasFailed && host.readProbe()[REACHED] < tick;
    const deadline = performance.now() + CATCH_UP_MS;
    while (this.resultsFolder && this.hosts.some(isBehind) && performance.now() < deadline) await delay(10);
  }

  /** Ends the hosts and makes the result files whole. Observers go last, to take in the others' last frames. */
  async stop(): Promise<void> {
    const isObserver = ({ command }: HostProcess): boolean =>
      command.agents[0] >= this.scenario.agents.length;
    await Promise.all(this.hosts.filter((host) => !isObserver(host)).map((host) => host.stop()));
    await Promise.all(this.hosts.filter(isObserver).map((host) => host.stop()));
    for (const { command } of this.hosts) {
      for (const position of command.agents) {
        const observer = observerAt(this.scenario, position);
        if (!observer || !this.resultsFolder) continue;
        try {
          salvage(spoolPath(command.scratch, position), join(this.resultsFolder, resultFileName(observer)));
        } catch (error) {
          this.log({
            level: 'warn',
            message: `its last rows are lost: ${messageOf(error)}`,
            agent: observer.name,
          });
        }
      }
    }
  }

  removeScratch(): void {
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
  }

  private hear(notice: Notice): void {
    switch (notice.type) {
      case 'statistics':
        Object.assign(this.statistics, notice.agents);
        break;
      case 'failed':
        this.abort(new RunError('failed', notice.failure));
        break;
      case 'opened':
        for (const [position, description] of notice.descriptions)
          this.descriptions.set(position, description);
        for (const problem of notice.problems) this.problems.push(problem);
        if (--this.waitingFor.opened === 0)
          this.opened.resolve({ descriptions: this.descriptions, problems: this.problems });
        break;
      case 'finished':
        if (--this.waitingFor.finished === 0) this.finished.resolve();
        break;
      case 'completed':
        if (--this.waitingFor.completed === 0) this.completed.resolve();
    }
  }
}

function createScratch(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'consort-'));
  } catch (error) {
    throw new InputError(
      `no temporary folder can be made (${messageOf(error)}). Set TMPDIR to one that can be written.`,
    );
  }
}
