import { writeSync } from 'node:fs';
import { LOG_DESCRIPTOR, type LogEntry } from './protocol.js';

/**
 * A host may print for minutes without yielding to the event loop. Queued output would fill memory, and be
 * lost in a crash or at exit, so all of it is written at once and a slow reader slows the writer.
 */
export function writeOutputAtOnce(): void {
  for (const stream of [process.stdout, process.stderr]) {
    // Node has no public switch for this. A stream to a file has no handle, and blocks already.
    (stream as { _handle?: { setBlocking?(blocks: boolean): void } })._handle?.setBlocking?.(true);
  }
  // A reader that has gone, as with `| head`, is no reason to end the run.
  process.stdout.on('error', () => {});
}

export function writeLog(entry: LogEntry): void {
  const line = Buffer.from(`${JSON.stringify(entry)}\n`);
  try {
    for (let done = 0; done < line.length; ) done += writeSync(LOG_DESCRIPTOR, line, done);
  } catch {
    // The supervisor has gone, and this process is about to.
  }
}
