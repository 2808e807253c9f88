import type { ChildProcess } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { packagePath } from '../artifacts/installation.js';
import { describeExit, spawnTied } from '../artifacts/tied-process.js';
import { ACTIVITY, IDLE, PROBE_LENGTH, type Probe, REACHED, readActivity } from '../magent/probe.js';
import { namesOf, timelineOf } from '../scenario/scenario.js';
import type { Failure } from '../values/errors.js';
import { listNames } from '../values/suggest.js';
import { type Notice, type OpenCommand, probePath, type StartCommand } from './host/protocol.js';

/** How long a host gets to close its models before it is killed. */
const GRACE_MS = 1500;
const STDERR_LINES_KEPT = 5;

/** The supervisor's handle on a host. An exit that nobody asked for becomes a `failed` notice. */
export class HostProcess {
  private readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private readonly lastLines: string[] = [];
  private isStopping = false;

  constructor(
    readonly command: OpenCommand,
    private readonly onNotice: (notice: Notice) => void,
  ) {
    mkdirSync(command.scratch);
    const names = namesOf(command.scenario);
    const agent = command.agents.length === 1 ? names[command.agents[0]] : undefined;
    // The last argument only labels the process in `ps`.
    const args = [packagePath('dist/src/launch/host/main.js'), agent ?? 'inline'];
    this.child = spawnTied(process.execPath, args, {
      stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
      serialization: 'advanced',
      // In a process group of its own, it does not get the terminal's Ctrl-C, and its children end with it.
      detached: process.platform !== 'win32',
      // Some FMUs misread their own files under a locale with decimal commas.
      env: {
        ...process.env,
        LC_ALL: undefined,
        LANG: process.env.LC_ALL ?? process.env.LANG,
        LC_NUMERIC: 'C',
      },
    });
    this.child.on('message', onNotice);
    createInterface({ input: this.child.stderr as Readable }).on('line', (line) => {
      if (line.trim() === '') return;
      if (this.lastLines.push(line) > STDERR_LINES_KEPT) this.lastLines.shift();
      onNotice({ type: 'log', entry: { level: 'warn', message: line, agent } });
    });
    this.exited = new Promise((resolve) => this.watchExit(resolve));
    this.child.send(command, () => {});
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  start(command: StartCommand): void {
    this.child.send(command, () => {});
  }

  /** Resolves once the process and its children are gone. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.child.send({ type: 'stop' }, () => {});
    const timer = setTimeout(() => this.kill(), GRACE_MS);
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
    const probe = new Float64Array(PROBE_LENGTH);
    probe[ACTIVITY] = IDLE;
    probe[REACHED] = -Infinity;
    return probe;
  }

  private watchExit(resolve: () => void): void {
    const { child } = this;
    const end = (how: string): void => {
      if (!this.isStopping) this.onNotice({ type: 'failed', failure: this.explainExit(how) });
      this.isStopping = true;
      resolve();
    };
    child.on('error', (error) => end(`could not be started (${error.message})`));
    child.on('close', (code, signal) => end(describeExit(code, signal)));
    child.on('exit', () => {
      this.kill();
      // `close` waits for stderr to end, which a grandchild that left the group could put off for ever.
      setTimeout(() => child.stderr?.destroy(), 200).unref();
    });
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
    const said = this.lastLines.length > 0 ? ` Its last words:\n${this.lastLines.join('\n')}` : '';
    const message = `${who} ${how}${where} at ${timeline.format(tick)} s.${said}`;
    return { message, agent, time: timeline.toSeconds(tick) };
  }
}
