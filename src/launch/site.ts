import type { Graph } from '../magent/graph.js';
import { amend, touchedBy } from '../scenario/change.js';
import type { Description } from '../scenario/description.js';
import { linkScenario } from '../scenario/link.js';
import { type Change, namesOf, type Scenario, timelineOf } from '../scenario/scenario.js';
import { formatProblem, type Problem } from '../values/errors.js';
import type { Timeline } from '../values/time.js';
import { Crew } from './crew/crew.js';
import type { LogEntry, Opened, Routes } from './host/protocol.js';
import { type Abort, RunError } from './outcome.js';
import { Pacer } from './pace.js';
import { Lookout, type Sighting } from './waits/sighting.js';

/** One machine's part of a run: its hosts, the scenario as it now stands, and whether it is held. */
export class Site {
  readonly crew: Crew;
  readonly timeline: Timeline;
  readonly descriptions = new Map<number, Description>();
  graph?: Graph;
  hasStarted = false;
  /** Told when `isFinished` may have changed. */
  onChange: () => void = () => {};
  /** Told when a host has measured its agents. */
  onCosts: () => void = () => {};
  /** How long it took to open the models. */
  secondsToStart = 0;

  private readonly began = performance.now();
  private readonly pacer: Pacer;
  private readonly lookout: Lookout;
  private readonly holds = new Set<'pause' | 'change'>();
  private names: readonly string[];

  constructor(
    public scenario: Scenario,
    readonly log: (entry: LogEntry) => void,
    readonly abort: Abort,
  ) {
    this.timeline = timelineOf(scenario.time);
    this.names = namesOf(scenario);
    this.crew = new Crew(scenario, {
      log,
      abort,
      onChange: () => this.onChange(),
      onCosts: () => this.onCosts(),
    });
    this.pacer = new Pacer(this.timeline, scenario.realTime);
    this.lookout = new Lookout(this.timeline);
  }

  get epoch(): number {
    return this.scenario.changes.length;
  }

  get isPaused(): boolean {
    return this.holds.has('pause');
  }

  /** In real time, the simulated seconds that the wall clock has come to. */
  get clock(): number | undefined {
    const { due } = this.pacer;
    return due === undefined ? undefined : this.timeline.toSeconds(due);
  }

  /** If this machine has been let go before the run's end: the seconds at which its last agent left. */
  get retiredAt(): number | undefined {
    if (this.epoch === 0) return undefined;
    const own = this.crew.posts.flatMap(({ command }) => command.agents.map((at) => this.graph?.agents[at]));
    if (own.length === 0 || !own.every((agent) => agent?.isRetired)) return undefined;
    return this.timeline.toSeconds(Math.max(...own.map((agent) => agent?.leave ?? 0)));
  }

  /** Agents with nothing left to do are done early, but a run in real time lasts its full length. */
  get isFinished(): boolean {
    const isRetired = this.retiredAt !== undefined;
    const isOver = isRetired || (this.pacer.due ?? Infinity) >= this.timeline.stop;
    return this.hasStarted && this.holds.size === 0 && isOver && this.crew.hasFinished(this.epoch);
  }

  link(descriptions: Opened['descriptions'], problems: Problem[]): Graph {
    for (const [position, description] of descriptions) this.descriptions.set(position, description);
    this.graph = linkScenario(this.scenario, this.descriptions, problems);
    return this.graph;
  }

  /** @param clock Where the other machines' wall clock stands, if they are ahead of this one. */
  start(routes: Routes, resultsFolder: string, clock = this.scenario.time.start): void {
    this.hasStarted = true;
    this.secondsToStart = (performance.now() - this.began) / 1000;
    this.pacer.startAt(this.timeline.toTicks(clock));
    this.crew.tell({ type: 'pace', pace: this.pacer.pace });
    this.crew.start({ type: 'start', ...routes, resultsFolder });
  }

  setHold(reason: 'pause' | 'change', isOn: boolean): void {
    if (this.holds.has(reason) === isOn) return;
    if (isOn) this.holds.add(reason);
    else this.holds.delete(reason);
    this.pacer.hold(this.holds.size > 0);
    this.crew.tell({ type: 'pace', pace: this.pacer.pace });
    this.onChange();
  }

  /** With the agents held for a change: the last tick that one which it touches has reached, and their ports. */
  async sound(change: Change): Promise<Opened & { readonly tick: number }> {
    const draft = amend(this.scenario, change, []);
    const { ticks, descriptions, problems } = await this.crew.sound(draft, touchedBy(this.scenario, draft));
    const reached = [...ticks.values()];
    return {
      descriptions,
      problems,
      tick: reached.reduce((a, b) => Math.max(a, b), this.pacer.due ?? this.timeline.start),
    };
  }

  /** @param route Asked once the scenario has changed. */
  commit(change: Change, descriptions: Opened['descriptions'], route: () => Routes['subjects']): void {
    const problems: Problem[] = [];
    this.scenario = amend(this.scenario, change, problems);
    this.names = namesOf(this.scenario);
    const graph = this.link(descriptions, problems);
    if (problems.length > 0) {
      throw new RunError('failed', {
        message: `a change to the run does not fit here: ${formatProblem(problems[0])}`,
      });
    }
    this.crew.tell({
      type: 'amend',
      graph,
      subjects: route(),
      tick: 'at' in change ? this.timeline.toTicks(change.at) : Infinity,
    });
  }

  sight(): Sighting[] {
    const outlook = { names: this.names, isHeld: this.holds.size > 0, due: this.pacer.due };
    return this.crew.posts.map((post) => this.lookout.sight(post, outlook));
  }
}
