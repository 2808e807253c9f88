import type { Frame, FrameEvent, Report } from '../coupling/frame.js';
import { BEFORE_ALL, earliest, NEVER, type Tag } from '../values/tag.js';
import type { Tick } from '../values/time.js';
import type { Value } from '../values/value.js';
import { Window } from './window.js';

const NONE: readonly never[] = [];

/** An agent's dealings with one other agent: the channel each way, if any, and the window on both. */
export class Neighbour {
  /** The least delay of the couplings to it; undefined if there are none. */
  delay: Tick | undefined = undefined;
  isSource = false;
  isInCycle = false;
  /** What it has promised this agent, and what this agent has promised it. */
  promised: Tag = NEVER;
  given = BEFORE_ALL;
  /** What this agent could promise it, as of the last flush. */
  offer: Tag = this.given;
  /** Events so far. */
  sent = 0;
  received = 0;
  /** Whether it wants this agent's reports, and the last one that it got. */
  isWatching = false;
  lastReport: Report | undefined = undefined;
  readonly outbound = new Window();
  readonly inbound = new Window();

  private events: FrameEvent[] = [];
  private hasNewMark = false;
  private toldPassed = 0;
  private toldWatching = false;

  constructor(
    readonly position: number,
    private readonly isObserver: boolean,
  ) {}

  /** An observer holds nobody back, so a frame to it can wait and grow until there is a mark to tell of. */
  get canWait(): boolean {
    return this.isObserver && !this.hasNewMark;
  }

  get hasEvents(): boolean {
    return this.events.length > 0;
  }

  enqueue(coupling: number, arrival: Tag, value: Value | undefined): void {
    this.events.push([coupling, arrival.tick, arrival.microstep, value]);
    this.sent++;
    if (this.outbound.count(arrival, value)) this.hasNewMark = true;
  }

  /** Whether a frame is owed for the window or the watch, now that all before `next` is processed. */
  needsNotice(next: Tag, watching: boolean): boolean {
    this.inbound.catchUp(next);
    return this.hasNewMark || this.inbound.passed > this.toldPassed || watching !== this.toldWatching;
  }

  takeFrame(epoch: number, promise: Tag, watching: boolean, report: Report | undefined): Frame {
    const events = this.events.length > 0 ? this.events : NONE;
    if (events !== NONE) this.events = [];
    this.hasNewMark = false;
    this.given = promise;
    this.toldPassed = this.inbound.passed;
    this.toldWatching = watching;
    this.lastReport = report ?? this.lastReport;
    return {
      epoch,
      promise,
      first: this.sent - events.length,
      events,
      passed: this.toldPassed,
      watching,
      report,
    };
  }

  /** The graph changes at `from`: promises hold only up to there, and watches start afresh. */
  retract(from: Tag): void {
    if (this.isSource) this.promised = earliest(this.promised, from);
    this.given = earliest(this.given, from);
    this.isInCycle = this.isWatching = this.toldWatching = false;
    this.lastReport = undefined;
  }
}
