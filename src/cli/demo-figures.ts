import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { report } from '../view/index.js';

const LOWEST_ALLOWED = 0.95;

type Row = Record<'time' | 'feeder.loss_kw' | 'feeder.v_min' | 'feeder.v_min_bus', number>;

function rowsIn(out: string): Row[] {
  return parse<Row>(readFileSync(join(out, 'results.csv')), { columns: true, cast: true });
}

function isLow(row: Row): boolean {
  return row['feeder.v_min'] < LOWEST_ALLOWED;
}

function secondsLow(rows: readonly Row[]): number {
  const sum = rows
    .slice(1)
    .reduce((all, row, at) => all + (isLow(rows[at]) ? row.time - rows[at].time : 0), 0);
  return Number(sum.toFixed(3));
}

/** The smart-grid demo's headline figures, read back from a results folder, as indented lines. */
export function demoFigures(out: string): string {
  const rows = rowsIn(out);
  const state = (row: Row): string =>
    `at ${row.time} s: losses ${row['feeder.loss_kw'].toFixed(2)} kW, ` +
    `lowest voltage ${row['feeder.v_min'].toFixed(4)} pu (bus ${row['feeder.v_min_bus']})`;
  const lifted = rows.find((row) => !isLow(row));
  return [
    state(rows[0]),
    state(rows[rows.length - 1]),
    `${lifted ? `first above ${LOWEST_ALLOWED} pu at ${lifted.time} s` : `never above ${LOWEST_ALLOWED} pu`}; ` +
      `below it for ${secondsLow(rows)} s in all`,
  ]
    .map((line) => `  ${line}`)
    .join('\n');
}

/** Of one run, or of the clear and the congested one together. Resolves with its path. */
export function writeDemoReport(outs: readonly string[]): Promise<string> {
  const [first, second] = outs.map((out) => secondsLow(rowsIn(out)));
  const below = `The feeder's lowest voltage is below ${LOWEST_ALLOWED} pu for ${first} s`;
  const note =
    outs.length === 1
      ? `${below}.`
      : `${below} on a clear network, and for ${second} s when a camera floods the link to the control centre.`;
  return report(outs, {
    title: 'What the network did to the voltage',
    note,
    labels: outs.length === 1 ? undefined : ['clear', 'congested'],
    ports: ['feeder.v_min', 'inverter[0].q_kvar', 'wan.report18.out'],
  });
}
