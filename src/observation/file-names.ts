import type { ObserverSpec } from '../scenario/scenario.js';

/** Undefined for a module. */
export function resultFileName({ name, format }: ObserverSpec): string | undefined {
  return format && `${name}.${format}`;
}

export function isParquet(file: string): boolean {
  return file.endsWith('.parquet');
}

/**
 * The file that takes the rows while the run goes. A Parquet file cannot be read until it is closed, so its
 * rows wait in a draft, which survives a crash as any text file does.
 */
export function draftOf(file: string): string {
  return isParquet(file) ? `${file}.csv` : file;
}

/** A Parquet file's name until it is whole. */
export function partOf(file: string): string {
  return `${file}.part`;
}

/** All the names that a result file may have left in its folder. */
export function tracesOf(file: string | undefined): string[] {
  if (file === undefined) return [];
  return isParquet(file) ? [file, draftOf(file), partOf(file)] : [file];
}
