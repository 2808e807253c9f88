/** Wall seconds that coupling two threads costs, rounded from the benchmark's pair and fan-in on threads. */
export const OVERHEADS = {
  /** To each end, for a frame and for each event in it. */
  frame: 3e-6,
  event: 0.4e-6,
  /** From the end of an operation on one core to the start of the next on another. */
  handOver: 5e-6,
  /** Starting the threads, and warming each up. */
  startUp: 1,
} as const;
