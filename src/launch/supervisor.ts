import type { Graph } from '../magent/graph.js';
import type { AgentStatistics } from '../observation/manifest.js';
import { checkDestination, type Destination, earlierResultIn } from '../observation/results-folder.js';
import { linkScenario } from '../scenario/link.js';
import type { LoadedScenario } from '../scenario/load.js';
import { refusal } from '../scenario/source.js';
import { type Failure, isInputError, messageOf } from '../values/errors.js';
import { Crew } from './crew.js';
import { Deferred } from './deferred.js';
import type { LogEntry } from './host/protocol.js';
import { RunError, type RunResult } from './outcome.js';
import type { Placement } from './placement.js';
import { RunRecord } from './run-record.js';
import { Watchdog } from './watchdog.js';

const LOOK_EVERY_MS = 200;
const MANIFEST_EVERY_LOOKS = 25;

/** Simulated seconds. */
export interface Progress {
  readonly time: number;
  readonly start: number;
  readonly stop: number;
}

export interface Monitoring {
  /** Interrupts the run, keeping the results so far. */
  readonly signal?: AbortSignal;
  readonly onLog?: (entry: LogEntry) => void;
  /** Called about five times a second while the agents run. */
  readonly onProgress?: (progress: Progress) => void;
  /** After this many seconds without progress, a warning says who holds the run up. Default: 10. */
  readonly stallWarning?: number;
}

/** Starts one machine's agents, watches them, and cleans up however they end. It never grants time. */
export class Supervisor {
  private readonly aborted = new Deferred<never>();
  private readonly log: (entry: LogEntry) => void;
  private readonly crew: Crew;
  private readonly watchdog: Watchdog;
  private graph?: Graph;
  private record?: RunRecord;
  private looks = 0;

  constructor(
    private readonly loaded: LoadedScenario,
    private readonly placement: Placement,
    private readonly options: Destination & Monitoring,
  ) {
    this.aborted.promise.catch(() => {});
    this.log = options.onLog ?? (() => {});
    this.crew = new Crew(loaded.scenario, this.log, this.aborted.reject);
    this.watchdog = new Watchdog(loaded.scenario, this.crew.hosts, (options.stallWarning ?? 10) * 1000);
  }

  /** Opens the models and links them, without running. Throws `InputError` or `RunError`. */
  async check(): Promise<Graph> {
    const { cause } = await this.supervise(() => this.open());
    if (cause) throw cause;
    return this.graph as Graph;
  }

  /** Throws `InputError` or `RunError`. */
  async run(): Promise<RunResult> {
    const { scenario } = this.loaded;
    let others: Record<string, AgentStatistics> = {};
    const { cause, timeReached } = await this.supervise(async () => {
      checkDestination(this.options, scenario);
      const { graph, subjects } = await this.open();
      this.record = this.createRecord();
      this.record.write({ status: 'running', timeReached: scenario.time.start, error: null, agents: {} });
      await this.unlessAborted(
        this.crew.start({ type: 'start', graph, subjects, resultsFolder: this.record.out }),
      );
      others = (await this.unlessAborted(this.placement.finish?.(this.crew.statistics))) ?? {};
      await this.unlessAborted(this.crew.complete());
    });
    const agents = { ...others, ...this.crew.statistics };
    if (cause === undefined) {
      const { start, stop } = scenario.time;
      this.options.onProgress?.({ time: stop, start, stop });
      return (this.record as RunRecord).write({
        status: 'completed',
        timeReached: stop,
        error: null,
        agents,
      });
    }
    // A crash as a model opens is recorded too, but not at the cost of earlier results.
    const isWorthRecording = (failure: Failure): boolean =>
      failure.agent !== undefined && !earlierResultIn(this.options, scenario);
    if (cause instanceof RunError && (this.record || isWorthRecording(cause.failure))) {
      const error = cause.status === 'failed' ? cause.failure : null;
      try {
        cause.result = (this.record ?? this.createRecord()).write({
          status: cause.status,
          timeReached,
          error,
          agents,
        });
      } catch (fault) {
        this.log({ level: 'error', message: `the manifest cannot be written: ${messageOf(fault)}` });
      }
    }
    throw cause;
  }

  private async open(): Promise<{ graph: Graph; subjects: readonly string[] }> {
    const { scenario, source } = this.loaded;
    const assignments = await this.placement.prepare(this.aborted.reject);
    const opened = await this.unlessAborted(this.crew.open(assignments));
    const problems = [...this.loaded.problems, ...opened.problems];
    // With problems there is no use in waiting for other machines, but what is here can still be linked.
    const { descriptions, subjects } =
      problems.length > 0
        ? { ...opened, subjects: [] }
        : await this.unlessAborted(this.placement.gather(opened.descriptions));
    const graph = linkScenario(scenario, descriptions, problems);
    if (problems.length > 0) throw refusal(source, problems);
    this.graph = graph;
    return { graph, subjects };
  }

  /** Does the work, then ends every process and removes the temporary folder. */
  private async supervise(work: () => Promise<unknown>): Promise<{ cause?: Error; timeReached: number }> {
    const { signal } = this.options;
    const interrupt = (): void =>
      this.aborted.reject(new RunError('interrupted', { message: 'interrupted' }));
    if (signal?.aborted) interrupt();
    signal?.addEventListener('abort', interrupt);
    const timer = setInterval(() => this.look(), LOOK_EVERY_MS);
    let cause: Error | undefined;
    try {
      await work();
    } catch (error) {
      const isKnown = error instanceof RunError || isInputError(error);
      cause = isKnown ? error : new RunError('failed', { message: messageOf(error) });
      this.placement.announce?.(cause);
    }
    clearInterval(timer);
    signal?.removeEventListener('abort', interrupt);
    try {
      if (cause instanceof RunError && cause.failure.time !== undefined)
        await this.crew.catchUp(cause.failure.time);
      await this.crew.stop();
      return { cause, timeReached: this.timeReached() };
    } finally {
      this.crew.removeScratch();
      await this.placement.close?.();
    }
  }

  private look(): void {
    try {
      const time = this.timeReached();
      const stall = this.watchdog.explainStall(this.record !== undefined);
      if (stall) {
        this.log({ level: 'warn', message: stall });
        this.placement.shareStall?.(stall);
      }
      if (!this.record) return;
      const { start, stop } = this.loaded.scenario.time;
      this.options.onProgress?.({ time, start, stop });
      if (++this.looks % MANIFEST_EVERY_LOOKS > 0) return;
      this.record.write({ status: 'running', timeReached: time, error: null, agents: {} });
    } catch (error) {
      this.aborted.reject(error);
    }
  }

  private timeReached(): number {
    const here = this.watchdog.look();
    return this.placement.leastTime?.(here) ?? here;
  }

  private createRecord(): RunRecord {
    const local = this.crew.hosts.flatMap(({ command }) => command.agents);
    return new RunRecord(this.options, this.loaded.scenario, this.placement.name, local, this.graph);
  }

  private unlessAborted<T>(step: Promise<T> | T): Promise<T> {
    return Promise.race([this.aborted.promise, step]);
  }
}
