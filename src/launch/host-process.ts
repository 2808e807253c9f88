import type { ChildProcess } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { packagePath } from '../artifacts/installation.js';
import { ProcessWatch } from '../artifacts/process-watch.js';
import { spawnTied } from '../artifacts/tied-process.js';
import { PROBE_LENGTH, type Probe, REACHED, readActivity, resetProbe } from '../magent/probe.js';
import { namesOf, timelineOf } from '../scenario/scenario.js';
import type { Failure } from '../values/errors.js';
import { listNames } from '../values/suggest.js';
import {
  type Command,
  LOG_DESCRIPTOR,
  type LogEntry,
  type Notice,
  type OpenCommand,
  probePath,
} from './host/protocol.js';

/** How long a host gets to close its models before it is killed. */
const GRACE_MS = 1500;

/** The variables that carry secrets. Simulators are not given them. */
const SECRET_VARIABLES = ['CONSORT_NATS', 'CONSORT_NATS_USER', 'CONSORT_NATS_PASSWORD', 'CONSORT_NATS_TOKEN'];

/** The supervisor's handle on a host. An exit that nobody asked for becomes a `failed` notice. */
export class HostProcess {
  private readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private readonly watch: ProcessWatch;
  private isStopping = false;
  /** Whether it has reported a failure or died. */
  hasFailed = false;

  constructor(
    readonly command: OpenCommand,
    onNotice: (notice: Notice) => void,
    log: (entry: LogEntry) => void,
  ) {
    mkdirSync(command.scratch);
    const names = namesOf(command.scenario);
    const agent = command.agents.length === 1 ? names[command.agents[0]] : undefined;
    // The last argument only labels the process in `ps`.
    const args = [
      '--disable-warning=MODULE_TYPELESS_PACKAGE_JSON',
      packagePath('dist/src/launch/host/main.js'),
      agent ?? 'inline',
    ];
    this.child = spawnTied(process.execPath, args, {
      stdio: ['ignore', 'inherit', 'pipe', 'ipc', 'pipe'],
      serialization: 'advanced',
      // In a process group of its own, it does not get the terminal's Ctrl-C, and its children end with it.
      detached: process.platform !== 'win32',
      // Some FMUs misread their own files under a locale with decimal commas.
      env: {
        ...process.env,
        ...Object.fromEntries(SECRET_VARIABLES.map((name) => [name, undefined])),
        LC_ALL: undefined,
        LANG: process.env.LC_ALL ?? process.env.LANG,
        LC_NUMERIC: 'C',
      },
    });
    const hear = (notice: Notice): void => {
      this.hasFailed ||= notice.type === 'failed';
      onNotice(notice);
    };
    this.child.on('message', hear);
    this.watch = new ProcessWatch(this.child, (message) => log({ level: 'warn', message, agent }));
    createInterface({ input: this.child.stdio[LOG_DESCRIPTOR] as Readable }).on('line', (line) => {
      // A crash can cut the last line short.
      log(parseEntry(line) ?? { level: 'warn', message: line, agent });
    });
    this.child.on('exit', () => this.kill());
    this.exited = this.watch.ended.then((how) => {
      if (!this.isStopping) hear({ type: 'failed', failure: this.explainExit(how), isDeath: true });
    });
    this.send(command);
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  send(command: Command): void {
    this.child.send(command, () => {});
  }

  /** Resolves once the process and its children are gone. */
  async stop(graceMs = GRACE_MS): Promise<void> {
    this.isStopping = true;
    this.send({ type: 'stop' });
    const timer = setTimeout(() => this.kill(), graceMs);
    await this.exited;
    clearTimeout(timer);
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

  private kill(): void {
    try {
      if (this.pid !== undefined)
        process.kill(process.platform === 'win32' ? this.pid : -this.pid, 'SIGKILL');
    } catch {
      // Nothing is left of it.
    }
  }

  private explainExit(how: string): Failure {
    const { scenario, agents } = this.command;
    const names = namesOf(scenario);
    const timeline = timelineOf(scenario.time);
    const probe = this.readProbe();
    const activity = readActivity(probe);
    const position = agents.length === 1 ? agents[0] : activity?.agent;
    const agent = position === undefined ? undefined : names[position];
    const tick = Math.min(Math.max(probe[REACHED], timeline.start), timeline.stop);
    const who = agent ? `agent "${agent}"` : `the process of ${listNames(agents.map((at) => names[at]))}`;
    const where = activity ? ` inside ${activity.call}` : '';
    const message = `${who} ${how}${where} at ${timeline.format(tick)} s.${this.watch.lastWords}`;
    return { message, agent, time: timeline.toSeconds(tick) };
  }
}

function parseEntry(line: string): LogEntry | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
