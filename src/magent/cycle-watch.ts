import type { Report } from '../coupling/frame.js';
import { BEFORE_ALL, earliest, isBefore, type Tag } from '../values/tag.js';
import type { Channels, Graph } from './graph.js';
import { Survey } from './survey.js';
import { chooseWatchers } from './watchers.js';

/** Rounds of null messages with no progress between them that count as creep. */
const IDLE_ROUNDS = 2;
/** Rounds with progress after which a watch ends, in case the creep has. */
const WATCH_ROUNDS = 64;

/**
 * Keeps promises from creeping round a cycle. A watcher that sees them creep holds its null messages back,
 * asks the members for reports, and jumps to the bound that those give. Cycles that do not creep, such as
 * models in lockstep, pay nothing.
 */
export class CycleWatch {
  readonly survey: Survey;
  /** No event from the cycle arrives before this tag. */
  bound = BEFORE_ALL;

  private readonly isWatcher: boolean;
  private readonly watchesAlways: boolean;
  private roundsLeft = 0;
  private idleRounds = 0;

  constructor(graph: Graph, channels: Channels, self: number, members: readonly number[]) {
    this.survey = new Survey(self, members, channels);
    this.isWatcher = chooseWatchers(graph, channels, members).has(self);
    this.watchesAlways = graph.agents[self].runsAhead;
  }

  get isWatching(): boolean {
    return this.watchesAlways || this.roundsLeft > 0;
  }

  /** The agent processed a tag, or learnt something that null messages round the cycle did not bring. */
  noteProgress(): void {
    if (this.idleRounds > 0 && this.roundsLeft > 0) this.roundsLeft--;
    this.idleRounds = 0;
  }

  /** What the agent sends can come back, which the bound did not allow for. */
  noteSent(arrival: Tag): void {
    this.bound = earliest(this.bound, arrival);
  }

  /** Whether a round of null messages may go into the cycle now. If not, the watch is on. */
  admitsNullRound(): boolean {
    if (!this.isWatcher || this.idleRounds++ < (this.isWatching ? 1 : IDLE_ROUNDS + 1)) return true;
    if (this.roundsLeft === 0) this.roundsLeft = WATCH_ROUNDS;
    return false;
  }

  /** Returns whether the bound moved on. */
  jump(own: Report): boolean {
    const bound = this.survey.bound(own);
    if (bound === undefined || !isBefore(this.bound, bound)) return false;
    this.bound = bound;
    this.noteProgress();
    return true;
  }
}
