import { deepStrictEqual, strictEqual } from 'node:assert';
import type { ScenarioDefinition } from 'consort';
import {
  type Measurement,
  measure,
  median,
  type Placement,
  printHeader,
  printRow,
  rounded,
} from './measure.js';
import { pair, phold } from './workloads.js';

const LAUNCHES = 5;
const PHOLD_EVENTS_BEFORE_500_S = 64_094;

interface Case {
  readonly name: string;
  readonly placement: Placement;
  readonly unit: string;
  readonly scenario: ScenarioDefinition;
  /** Checks the result, and returns how many units of work it took. */
  count(lastRow: readonly number[]): number;
}

function pairCase(placement: Placement, steps: number): Case {
  const count = (lastRow: readonly number[]): number => {
    deepStrictEqual(lastRow, [steps, steps]);
    return steps;
  };
  return { name: 'pair', placement, unit: 'steps', scenario: pair(steps), count };
}

function pholdCase(placement: Placement, until: number): Case {
  const count = (lastRow: readonly number[]): number => {
    const events = lastRow.reduce((sum, cell) => sum + cell);
    // 128 events are alive, each for one second on average.
    if (until === 500) strictEqual(events, PHOLD_EVENTS_BEFORE_500_S);
    else strictEqual(Math.round(events / until), 128);
    return events;
  };
  return { name: 'PHOLD', placement, unit: 'events', scenario: phold(until), count };
}

export async function reportSpeed(): Promise<void> {
  printHeader(
    'Workload',
    'Placement',
    'Size',
    'Median per second',
    'Least to most',
    'Frames each',
    'Start and end',
  );
  for (const { name, placement, unit, scenario, count } of [
    pairCase('inline', 3_000_000),
    pairCase('processes', 30_000),
    pholdCase('inline', 20_000),
    pholdCase('processes', 500),
  ]) {
    const launches: Measurement[] = [];
    while (launches.length < LAUNCHES) launches.push(await measure(scenario, placement));
    const size = count(launches[0].lastRow);
    const rates = launches.map(({ lastRow, seconds }) => count(lastRow) / seconds);
    printRow(
      name,
      placement,
      `${size.toLocaleString('en-US')} ${unit}`,
      rounded(median(rates)),
      `${rounded(Math.min(...rates))} to ${rounded(Math.max(...rates))}`,
      rounded(median(launches.map(({ frames }) => frames)) / size),
      `${rounded(median(launches.map(({ overheadSeconds }) => overheadSeconds)))} s`,
    );
  }
}
