import type { Tag } from '../values/tag.js';
import type { Tick } from '../values/time.js';
import type { Value } from '../values/value.js';

/** An event on a channel: its coupling's position in the run, the tag of its arrival, and its value. */
export type FrameEvent = readonly [coupling: number, tick: Tick, microstep: number, value: Value | undefined];

/** What an agent of a cycle tells a watcher about itself. The counts are of events, per channel. */
export interface Report {
  /** Its earliest output if nothing more reaches it from inside the cycle. */
  readonly quiet: Tag;
  readonly lookahead: Tick;
  readonly sent: readonly number[];
  readonly received: readonly number[];
}

/** All that one agent has to say to another at one moment. A frame without events is a null message. */
export interface Frame {
  /** How many times the run had been changed when it was sent. */
  readonly epoch: number;
  /** No later frame brings an event before this tag. */
  readonly promise: Tag;
  /** How many events went before these on the channel. */
  readonly first: number;
  readonly events: readonly FrameEvent[];
  /** How many of the receiver's marks the sender has passed in all. */
  readonly passed: number;
  /** Whether the sender wants the receiver's reports. */
  readonly watching: boolean;
  readonly report?: Report;
}

/** Carries frames to other agents: in order, once each, and in finite time. */
export interface Transport {
  /** False while too many frames to this agent are unacknowledged. */
  canSend(agent: number): boolean;
  send(agent: number, frame: Frame): void;
  /** Ends a round of `send`s, which may have waited for this to go out together. */
  dispatch?(): void;
}
