import {
  closeSync,
  existsSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readFileSync,
  readSync,
  writeSync,
} from 'node:fs';

/**
 * A spool holds the rows that an observer has not written yet. It starts with two numbers: the size of the
 * result file's whole rows, and the size it will have with the rows that follow in the spool.
 */
export const WRITTEN = 0;
export const TOTAL = 1;
export const SPOOL_HEADER_BYTES = 16;

const TAIL_BYTES = 2 ** 20;

export function writeAll(file: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) {
    done += writeSync(file, bytes, done, bytes.length - done, position + done);
  }
}

/** Completes a result file from the spool of a process that died: no row is lost and none is cut. */
export function salvage(spoolPath: string, resultPath: string): void {
  if (!existsSync(spoolPath) || !existsSync(resultPath)) return;
  const spool = new Uint8Array(readFileSync(spoolPath));
  if (spool.length < SPOOL_HEADER_BYTES) return;
  const sizes = new Float64Array(spool.buffer, 0, 2);
  const waiting = Math.max(0, sizes[TOTAL] - sizes[WRITTEN]);
  const file = openSync(resultPath, 'r+');
  let whole = sizes[WRITTEN];
  try {
    writeAll(file, spool.subarray(SPOOL_HEADER_BYTES, SPOOL_HEADER_BYTES + waiting), whole);
    whole += waiting;
  } finally {
    ftruncateSync(file, whole);
    closeSync(file);
  }
}

/** The time of the last row of a result file, in either format. */
export function lastTimeIn(resultPath: string): number | undefined {
  const file = openSync(resultPath, 'r');
  try {
    const tail = Buffer.alloc(TAIL_BYTES);
    const length = readSync(file, tail, 0, TAIL_BYTES, Math.max(0, fstatSync(file).size - TAIL_BYTES));
    const times = [...tail.toString('latin1', 0, length).matchAll(/\n(?:\{"time":)?(-?\d+(?:\.\d+)?),/g)];
    return times.length > 0 ? Number(times[times.length - 1][1]) : undefined;
  } finally {
    closeSync(file);
  }
}
