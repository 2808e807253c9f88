import type { Log } from '../values/log.js';
import type { Notation } from './notation.js';
import type { Series } from './series.js';

/**
 * Reads a time series from a CSV file, as people save them. Rejects with an `InputError` that lists the faults
 * of the file, or of `notation` by key. The parser is loaded only when used.
 *
 * @param log Is warned if a code page had to be guessed.
 */
export async function readTable(file: string, notation: Notation, log: Log): Promise<Series> {
  return (await import('./series.js')).loadSeries(file, notation, log);
}
