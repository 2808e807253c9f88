export interface DriverListener {
  /** The agents have passed the stop time. After a change to the run, they may do so again. */
  onFinished(): void;
  onMalformed(): void;
}

/** Runs a host's agents on the event loop, leaving it enough room to hear its supervisor. */
export interface Driver {
  /** Resolves when nothing more will happen: after `stop`, or at the end if there are no neighbours to answer. */
  run(): Promise<void>;
  /** Looks again whether there is something to do. */
  wake(): void;
  /** Ends the run at the next tag boundary. */
  stop(): void;
}
