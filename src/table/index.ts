import type { Notation, Series } from './series.js';

/**
 * Reads a time series from the text of a CSV file, as people save them. Rejects with an `InputError` that lists
 * the faults of `file`. The parser is loaded only when used.
 */
export async function readTable(text: string, file: string, notation: Notation): Promise<Series> {
  return (await import('./series.js')).readSeries(text, file, notation);
}
