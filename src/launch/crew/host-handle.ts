import { mkdirSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { PROBE_LENGTH, type Probe, resetProbe } from '../../magent/probe.js';
import { namesOf } from '../../scenario/scenario.js';
import { Deferred } from '../deferred.js';
import {
  type Command,
  type LogEntry,
  MAIN_THREAD,
  type Notice,
  type OpenCommand,
  probePath,
  watchesOnly,
} from '../host/protocol.js';
import { takeProcess } from './host-process.js';
import { Household } from './household.js';

/** How long a host gets to close its models before it is killed. */
const GRACE_MS = 1500;

/** The supervisor's handle on a host. */
export class HostHandle {
  /** Whether it has reported a failure or died. */
  hasFailed = false;
  isStopping = false;
  isStuck = false;
  isReleased = false;
  private readonly thread: number;
  private readonly stopped = new Deferred<void>();
  private readonly household: Household;

  /** @param household Without one, the host gets a process to itself. */
  constructor(
    readonly command: OpenCommand,
    private readonly onNotice: (notice: Notice) => void,
    log: (entry: LogEntry) => void,
    household?: Household,
  ) {
    const { scratch, scenario, agents, threads } = command;
    mkdirSync(scratch);
    const agent = agents.length === 1 ? namesOf(scenario)[agents[0]] : undefined;
    this.household = household ?? new Household(takeProcess(agent), log);
    // The main thread passes the commands on, so it has no simulator that could keep it from that.
    this.thread = threads && !watchesOnly(command) ? 1 + threads.leaders.indexOf(agents[0]) : MAIN_THREAD;
    this.household.hosts.set(this.thread, this);
    this.send(command);
  }

  get pid(): number | undefined {
    return this.household.process.pid;
  }

  get label(): string {
    return `${hostname()} pid ${this.pid}${this.thread === MAIN_THREAD ? '' : ` thread ${this.thread}`}`;
  }

  send(command: Command): void {
    this.household.process.send(this.thread, command);
  }

  hear(notice: Notice): void {
    this.hasFailed ||= notice.type === 'failed';
    if (notice.type === 'stopped') this.stopped.resolve();
    else this.onNotice(notice);
  }

  /** For the last host of a process, it resolves once the process and its children are gone. */
  async stop(graceMs = GRACE_MS): Promise<void> {
    this.isStopping = true;
    if (this.thread !== MAIN_THREAD) {
      this.send({ type: 'stop' });
      const timer = setTimeout(() => {
        this.isStuck = true;
        this.stopped.resolve();
      }, graceMs);
      await this.stopped.promise;
      clearTimeout(timer);
    }
    this.isReleased = true;
    if (this.household.all.every((host) => host.isReleased)) await this.household.process.stop(graceMs);
  }

  readProbe(): Probe {
    try {
      const bytes = new Uint8Array(readFileSync(probePath(this.command.scratch)));
      if (bytes.length === PROBE_LENGTH * 8) return new Float64Array(bytes.buffer);
    } catch {
      // The host has not made it yet.
    }
    return resetProbe(new Float64Array(PROBE_LENGTH), -Infinity);
  }
}
