/** Runs a host's agents on the event loop, leaving it enough room to hear its supervisor. */
export interface Driver {
  /** Resolves when the agents have passed the stop time, or when `stop` has taken effect. */
  run(): Promise<'finished' | 'stopped'>;
  /** Ends the run at the next tag boundary. */
  stop(): void;
}
