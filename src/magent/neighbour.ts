import type { Frame, FrameEvent, Report } from '../coupling/frame.js';
import { isBefore, latest, NEVER, type Tag } from '../values/tag.js';
import type { Tick } from '../values/time.js';
import type { Value } from '../values/value.js';

/** The load between two marks, in small events. A producer runs at most two marks ahead of its consumer. */
const MARK_EVERY = 4096;
const BEFORE_ALL: Tag = { tick: -Infinity, microstep: 0 };
const NONE: readonly never[] = [];

/** An agent's dealings with one other agent: the channel each way, if any, and the window on both. */
export class Neighbour {
  /** The least delay of the couplings to it; undefined if there are none. */
  delay: Tick | undefined = undefined;
  isInCycle = false;
  /** What it has promised this agent, and what this agent has promised it. */
  promised: Tag = NEVER;
  given: Tag = BEFORE_ALL;
  /** Events so far. */
  sent = 0;
  received = 0;
  /** Whether it wants this agent's reports, and the last one that it got. */
  isWatching = false;
  lastReport: Report | undefined = undefined;

  private events: FrameEvent[] = [];
  private lastArrival = BEFORE_ALL;
  private load = 0;
  /** This agent's marks: all that the neighbour has not passed, and those it has yet to hear of. */
  private readonly openMarks: Tag[] = [];
  private newMarks: Tag[] = [];
  private closedMarks = 0;
  /** The neighbour's marks: those still ahead of this agent, and how many it has passed. */
  private readonly marksAhead: Tag[] = [];
  private passed = 0;
  private toldPassed = 0;
  private toldWatching = false;

  constructor(
    readonly position: number,
    /** An observer holds nobody back, so frames to it can wait and grow. */
    readonly canWait: boolean,
  ) {}

  get hasEvents(): boolean {
    return this.events.length > 0;
  }

  enqueue(coupling: number, arrival: Tag, value: Value): void {
    this.events.push([coupling, arrival.tick, arrival.microstep, value]);
    this.sent++;
    this.lastArrival = latest(this.lastArrival, arrival);
    this.load += loadOf(value);
    if (this.load < MARK_EVERY) return;
    this.load = 0;
    this.openMarks.push(this.lastArrival);
    this.newMarks.push(this.lastArrival);
  }

  /**
   * Whether the window is full. It holds a producer back only while the consumer has an event before the
   * producer's next tag. The agent with the least tag of all is therefore never held: no deadlock.
   */
  holdsBack(next: Tag): boolean {
    return this.openMarks.length >= 2 && isBefore(this.openMarks[0], next);
  }

  /** Whether a frame is owed for the window or the watch, now that all before `next` is processed. */
  needsNotice(next: Tag, watching: boolean): boolean {
    while (this.marksAhead.length > 0 && isBefore(this.marksAhead[0], next)) {
      this.marksAhead.shift();
      this.passed++;
    }
    return this.newMarks.length > 0 || this.passed > this.toldPassed || watching !== this.toldWatching;
  }

  takeFrame(promise: Tag, watching: boolean, report: Report | undefined): Frame {
    const events = this.events.length > 0 ? this.events : NONE;
    const marks = this.newMarks.length > 0 ? this.newMarks : NONE;
    if (events !== NONE) this.events = [];
    if (marks !== NONE) this.newMarks = [];
    this.given = promise;
    this.toldPassed = this.passed;
    this.toldWatching = watching;
    this.lastReport = report ?? this.lastReport;
    return { promise, events, marks, passed: this.passed, watching, report };
  }

  accept(frame: Frame): void {
    this.promised = latest(this.promised, frame.promise);
    this.received += frame.events.length;
    this.isWatching = frame.watching;
    for (const mark of frame.marks) this.marksAhead.push(mark);
    if (frame.passed > this.closedMarks) this.openMarks.splice(0, frame.passed - this.closedMarks);
    this.closedMarks = frame.passed;
  }
}

/** Roughly a value's memory, in units of one small event. */
function loadOf(value: Value): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return 1 + value.length / 256;
  if (typeof value !== 'object' || value === null) return 1;
  return Object.values(value).reduce<number>((sum, item) => sum + loadOf(item) - 15 / 16, 1);
}
