import { removeTemporaryFolder } from '../../artifacts/temporary-folder.js';
import type { AgentStatistics } from '../../observation/manifest.js';
import type { Costs } from '../../plan/profile.js';
import { namesOf, type Scenario } from '../../scenario/scenario.js';
import type { Failure } from '../../values/errors.js';
import { Deferred } from '../deferred.js';
import type { Command, LogEntry, Notice, OpenCommand, Opened, Sounding, Work } from '../host/protocol.js';
import { type Abort, RunError } from '../outcome.js';
import { HostHandle } from './host-handle.js';
import type { Household } from './household.js';

export interface PostListener {
  readonly log: (entry: LogEntry) => void;
  readonly abort: Abort;
  /** A host has finished, or no longer has. */
  readonly onChange: () => void;
  readonly onCosts: () => void;
}

/**
 * The place of one host in a crew. With recovery, a host that dies is replaced by one that is given the
 * same commands, and that finds its own way back by replay.
 */
export class Post {
  host: HostHandle;
  /** The epoch in which its agents have passed the stop time. */
  finishedIn: number | undefined;
  statistics: Record<string, AgentStatistics> = {};
  costs: Costs | undefined;
  work: Work | undefined;

  private readonly opening = new Deferred<Opened>();
  private readonly completion = new Deferred<void>();
  private readonly soundings: Deferred<Sounding>[] = [];
  /** The latest of each kind. */
  private readonly given = new Map<Command['type'], Command>();
  private isOpen = false;
  private isCompleting = false;
  private restarts = 0;
  private restarting: Promise<void> | undefined;
  private isStopped = false;

  constructor(
    readonly command: OpenCommand,
    private readonly listener: PostListener,
    household?: Household,
  ) {
    this.host = this.spawn(household);
  }

  get opened(): Promise<Opened> {
    return this.opening.promise;
  }

  send(command: Command): void {
    this.given.set(command.type, command);
    if (!this.restarting) this.host.send(command);
  }

  sound(scenario: Scenario): Promise<Sounding> {
    const sounding = new Deferred<Sounding>();
    this.soundings.push(sounding);
    this.host.send({ type: 'sound', scenario });
    return sounding.promise;
  }

  complete(): Promise<void> {
    this.isCompleting = true;
    if (this.finishedIn !== undefined) this.host.send({ type: 'complete' });
    return this.completion.promise;
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.restarting;
    await this.host.stop();
  }

  private get agent(): string | undefined {
    const { agents, scenario } = this.command;
    return agents.length === 1 ? namesOf(scenario)[agents[0]] : undefined;
  }

  private spawn(household?: Household): HostHandle {
    const host = new HostHandle(this.command, (notice) => this.hear(notice), this.listener.log, household);
    this.listener.log({ level: 'debug', message: `started as process ${host.pid}`, agent: this.agent });
    return host;
  }

  private hear(notice: Notice): void {
    if (this.restarting) return;
    switch (notice.type) {
      case 'opened':
        if (this.isOpen && notice.problems.length > 0)
          this.fail({ message: `a restart failed: ${notice.problems[0].message}`, agent: this.agent });
        else if (this.isOpen) for (const command of this.given.values()) this.host.send(command);
        this.isOpen = true;
        this.opening.resolve(notice);
        break;
      case 'sounded':
        this.soundings.shift()?.resolve(notice);
        break;
      case 'statistics':
        for (const [name, counts] of Object.entries(notice.agents))
          this.statistics[name] = { ...counts, host: this.host.label, restarts: this.restarts };
        break;
      case 'work':
        this.work = notice.work;
        break;
      case 'costs':
        this.costs = notice.costs;
        this.listener.onCosts();
        break;
      case 'finished':
        this.finishedIn = notice.epoch;
        if (this.isCompleting) this.host.send({ type: 'complete' });
        this.listener.onChange();
        break;
      case 'completed':
        this.completion.resolve();
        break;
      case 'failed':
        if (notice.isDeath && this.command.scenario.recovery)
          this.recover(notice.failure, this.command.scenario.recovery.maxRestarts);
        else this.fail(notice.failure);
    }
  }

  private recover(failure: Failure, maxRestarts: number): void {
    if (this.isStopped) return;
    if (this.restarts >= maxRestarts) {
      this.fail({
        ...failure,
        message: `${failure.message}\nIt has been restarted ${maxRestarts} times, which is "maxRestarts".`,
      });
      return;
    }
    const message = `${failure.message}\nRestarting it (${++this.restarts} of ${maxRestarts}) to replay its inputs.`;
    this.listener.log({ level: 'warn', message, agent: failure.agent });
    this.finishedIn = undefined;
    this.restarting = this.host
      .stop(0)
      .then(() => {
        if (this.isStopped) return;
        removeTemporaryFolder(this.command.scratch);
        this.host = this.spawn();
      })
      .catch(this.listener.abort)
      .finally(() => {
        this.restarting = undefined;
      });
    this.listener.onChange();
  }

  private fail(failure: Failure): void {
    this.listener.abort(new RunError('failed', failure));
  }
}
