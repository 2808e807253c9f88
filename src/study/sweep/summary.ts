import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { plainCell } from '../../observation/csv.js';
import type { Overrides } from '../../scenario/overrides.js';
import type { Value } from '../../values/value.js';

export const SUMMARY_FILE = 'summary.csv';

export interface CaseResult {
  /** Its cell of the grid. */
  readonly set: Overrides;
  /** `pending` if the sweep was interrupted before this case completed. */
  readonly status: 'completed' | 'failed' | 'pending';
  /** Whether an earlier sweep had completed it. */
  readonly isReused?: boolean;
  /** Its results folder, from the sweep's. */
  readonly folder: string;
  /** By heading. Undefined where the port had no value. Empty unless it completed. */
  readonly measures: Readonly<Record<string, Value | undefined>>;
  readonly error?: string;
}

export interface Summary {
  /** The keys that are varied, and the headings of the measures. */
  readonly keys: readonly string[];
  readonly measures: readonly string[];
  /** In the grid's order. */
  readonly cases: readonly CaseResult[];
}

export function writeSummary(out: string, { keys, measures, cases }: Summary): void {
  const rows = cases.map((row) => [
    ...keys.map((key) => row.set[key] as Value),
    row.status,
    ...measures.map((heading) => row.measures[heading]),
    row.folder,
    row.error,
  ]);
  const lines = [[...keys, 'status', ...measures, 'folder', 'error'], ...rows].map(
    (row) => `${row.map((value) => (value === undefined ? '' : plainCell(value))).join(',')}\n`,
  );
  const draft = join(out, `.${SUMMARY_FILE}.${process.pid}`);
  writeFileSync(draft, lines.join(''));
  renameSync(draft, join(out, SUMMARY_FILE));
}
