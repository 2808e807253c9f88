import type { Frame, Transport } from './frame.js';

export interface CarrierListener {
  /** Returns false if the frame is refused. */
  onFrame(from: number, frame: Frame): boolean;
  /** Frames or acknowledgements have come in. More may follow before the agents get to work. */
  onActivity(): void;
  /** The same, if no more follow. The agents work at once. */
  onLastFrame(): void;
  /** Something came in that no agent of the run can have sent, and was dropped. */
  onMalformed(): void;
  onError(error: unknown): void;
  /** Resolves when the agent has nothing to do with what it has been given. */
  whenIdle(): Promise<void>;
}

export interface CarrierCounts {
  frames: number;
  acknowledgements: number;
  resent: number;
}

/** One host's transport to the others. */
export interface Carrier extends Transport {
  readonly counts: CarrierCounts;
  /** Roughly what a frame costs its two ends. */
  readonly frameMs: number;
  /** @param subjects By position, where each agent listens. An agent that is gone has none. */
  route(subjects: readonly (string | undefined)[]): void;
  start(listener: CarrierListener): void;
  /**
   * For a transport that must be asked: takes in what has come, and returns whether anything had. With
   * `mayWait`, it may block the thread for a few milliseconds.
   */
  poll?(mayWait?: boolean): boolean;
  /** For the same: it will not be asked again until it has told of activity. */
  rest?(): void;
  /** A round trip to the server: all sent has reached it, and all it had for this agent has come in. */
  synchronize(): Promise<void>;
  close(): Promise<void>;
}
