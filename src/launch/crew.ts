import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { AgentStatistics } from '../observation/manifest.js';
import { resultFileName } from '../observation/results-folder.js';
import { salvage } from '../observation/spool.js';
import type { Description } from '../scenario/description.js';
import { namesOf, observerAt, type Scenario } from '../scenario/scenario.js';
import { messageOf, type Problem } from '../values/errors.js';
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

export type Assignment = Pick<OpenCommand, 'agents' | 'nats'>;

/** The host processes of one machine, and the temporary folder that they work in. */
export class Crew {
  readonly hosts: HostProcess[] = [];
  readonly statistics: Record<string, AgentStatistics> = {};
  private readonly scratch = mkdtempSync(join(tmpdir(), 'consort-'));
  private readonly descriptions = new Map<number, Description>();
  private readonly problems: Problem[] = [];
  private readonly opened = new Deferred<Opened>();
  private readonly finished = new Deferred<void>();
  private readonly waitingFor = { opened: 0, finished: 0 };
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
    this.waitingFor.opened = this.waitingFor.finished = assignments.length;
    for (const [at, { agents, nats }] of assignments.entries()) {
      const command = {
        type: 'open',
        scenario,
        agents,
        nats,
        scratch: join(this.scratch, String(at)),
      } as const;
      const host = new HostProcess(command, (notice) => this.hear(notice));
      this.hosts.push(host);
      const agent = agents.length === 1 ? names[agents[0]] : undefined;
      this.log({ level: 'debug', message: `started as process ${host.pid}`, agent });
    }
    return this.opened.promise;
  }

  /** Resolves when every agent here has passed the stop time. */
  start(command: StartCommand): Promise<void> {
    this.resultsFolder = command.resultsFolder;
    for (const host of this.hosts) host.start(command);
    return this.finished.promise;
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
      case 'log':
        this.log(notice.entry);
        break;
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
    }
  }
}
