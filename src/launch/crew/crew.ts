import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { makeTemporaryFolder, removeTemporaryFolder } from '../../artifacts/temporary-folder.js';
import { REACHED } from '../../magent/probe.js';
import { draftOf, resultFileName } from '../../observation/file-names.js';
import type { AgentStatistics } from '../../observation/manifest.js';
import { lastTimeIn, salvage } from '../../observation/spool.js';
import { observerAt, type Scenario, timelineOf } from '../../scenario/scenario.js';
import { messageOf } from '../../values/errors.js';
import {
  type Command,
  type OpenCommand,
  type Opened,
  type Sounding,
  type StartCommand,
  spoolPath,
  watchesOnly,
} from '../host/protocol.js';
import { takeProcess } from './host-process.js';
import { Household } from './household.js';
import { Post, type PostListener } from './post.js';

const CATCH_UP_MS = 1000;

export type Assignment = Pick<OpenCommand, 'agents' | 'nats' | 'threads'>;

/** The hosts of one machine, and the temporary folder that they work in. */
export class Crew {
  readonly posts: Post[] = [];
  private readonly scratch = makeTemporaryFolder('run');
  resultsFolder?: string;

  constructor(
    private readonly scenario: Scenario,
    private readonly listener: PostListener,
  ) {}

  get statistics(): Record<string, AgentStatistics> {
    return Object.assign({}, ...this.posts.map((post) => post.statistics));
  }

  /** Starts one host per assignment, and resolves when all have opened their models. */
  async open(assignments: readonly Assignment[]): Promise<Opened> {
    const shared = assignments[0]?.threads && new Household(takeProcess(), this.listener.log);
    for (const [at, assignment] of assignments.entries()) {
      const scratch = join(this.scratch, String(at));
      this.posts.push(
        new Post({ type: 'open', scenario: this.scenario, scratch, ...assignment }, this.listener, shared),
      );
    }
    return merged(await Promise.all(this.posts.map(({ opened }) => opened)));
  }

  start(command: StartCommand): void {
    this.resultsFolder = command.resultsFolder;
    this.tell(command);
  }

  tell(command: Command): void {
    for (const post of this.posts) post.send(command);
  }

  /** Whether every agent here has passed the stop time, in the run as it is in this epoch. */
  hasFinished(epoch: number): boolean {
    return this.posts.every(({ finishedIn }) => finishedIn === epoch);
  }

  /** Asks the hosts of these agents alone, since another may be busy for long. */
  async sound(scenario: Scenario, agents: ReadonlySet<number>): Promise<Sounding> {
    const asked = this.posts.filter(({ command }) => command.agents.some((agent) => agents.has(agent)));
    const soundings = await Promise.all(asked.map((post) => post.sound(scenario)));
    return { ...merged(soundings), ticks: new Map(soundings.flatMap(({ ticks }) => [...ticks])) };
  }

  /** Closes the models: simulators only once every result is written, since some fail as they are freed. */
  async complete(): Promise<void> {
    await Promise.all(this.observers.map((post) => post.complete()));
    await Promise.all(this.simulators.map((post) => post.complete()));
  }

  /** Gives the agents that are still alive a moment to get to a failure's time, so that its lead-up is recorded. */
  async catchUp(seconds: number): Promise<void> {
    const tick = timelineOf(this.scenario.time).toTicks(seconds);
    const isBehind = ({ host }: Post): boolean => !host.hasFailed && host.readProbe()[REACHED] < tick;
    const deadline = performance.now() + CATCH_UP_MS;
    while (this.resultsFolder && this.posts.some(isBehind) && performance.now() < deadline) await delay(10);
  }

  /**
   * Ends the hosts and makes the result files whole. Observers go last, to take in the
   * others' last frames. Returns the seconds up to which every file has its rows.
   */
  async stop(): Promise<number> {
    let intact = Infinity;
    await Promise.all(this.simulators.map((post) => post.stop()));
    await Promise.all(this.observers.map((post) => post.stop()));
    for (const { command } of this.posts) {
      for (const position of command.agents) {
        const observer = observerAt(this.scenario, position);
        const file = observer && resultFileName(observer);
        if (!file || !this.resultsFolder) continue;
        const rows = join(this.resultsFolder, draftOf(file));
        try {
          salvage(spoolPath(command.scratch, position), rows);
        } catch (error) {
          intact = Math.min(intact, lastTimeIn(rows) ?? this.scenario.time.start);
          this.listener.log({
            level: 'warn',
            message: `its last rows are lost: ${messageOf(error)}`,
            agent: observer.name,
          });
        }
      }
    }
    return intact;
  }

  removeScratch(): void {
    removeTemporaryFolder(this.scratch);
  }

  private get observers(): Post[] {
    return this.posts.filter(({ command }) => watchesOnly(command));
  }

  get simulators(): Post[] {
    return this.posts.filter(({ command }) => !watchesOnly(command));
  }
}

function merged(parts: readonly Opened[]): Opened {
  return {
    descriptions: new Map(parts.flatMap(({ descriptions }) => [...descriptions])),
    problems: parts.flatMap(({ problems }) => problems),
  };
}
