import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';

const LOWEST_ALLOWED = 0.95;

type Row = Record<'time' | 'feeder.loss_kw' | 'feeder.v_min' | 'feeder.v_min_bus', number>;

/** The smart-grid demo's headline figures, read back from a results folder, as indented lines. */
export function demoFigures(out: string): string {
  const rows = parse<Row>(readFileSync(join(out, 'results.csv')), { columns: true, cast: true });
  const isLow = (row: Row): boolean => row['feeder.v_min'] < LOWEST_ALLOWED;
  const state = (row: Row): string =>
    `at ${row.time} s: losses ${row['feeder.loss_kw'].toFixed(2)} kW, ` +
    `lowest voltage ${row['feeder.v_min'].toFixed(4)} pu (bus ${row['feeder.v_min_bus']})`;
  const lifted = rows.find((row) => !isLow(row));
  const secondsLow = rows
    .slice(1)
    .reduce((sum, row, at) => sum + (isLow(rows[at]) ? row.time - rows[at].time : 0), 0);
  return [
    state(rows[0]),
    state(rows[rows.length - 1]),
    `${lifted ? `first above ${LOWEST_ALLOWED} pu at ${lifted.time} s` : `never above ${LOWEST_ALLOWED} pu`}; ` +
      `below it for ${Number(secondsLow.toFixed(3))} s in all`,
  ]
    .map((line) => `  ${line}`)
    .join('\n');
}
