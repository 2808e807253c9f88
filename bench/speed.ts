import { strictEqual } from 'node:assert';
import type { ScenarioDefinition } from 'consort';
import { bareCalls } from './floors/koffi.js';
import { bareExchange } from './floors/nats.js';
import {
  LAUNCHES,
  type Measurement,
  measure,
  median,
  type Placement,
  printHeader,
  printRow,
  rounded,
  spread,
  type Timing,
} from './measure.js';
import { fanIn, fmuLoop, pair, phold, ring } from './workloads.js';

const PHOLD_EVENTS_BEFORE_500_S = 64_094;

interface Case {
  readonly name: string;
  readonly placement: Placement;
  readonly unit: string;
  readonly scenario: ScenarioDefinition;
  /** Checks the result, and returns how many units of work it took. */
  count(lastRow: readonly number[]): number;
  /** The same work with nothing of Consort. */
  floor?(size: number): Promise<Timing>;
}

/** In these workloads every observed model counts the steps or hops, if each value crossed on time. */
function counting(
  name: string,
  placement: Placement,
  size: number,
  build: (size: number) => ScenarioDefinition,
  unit = 'steps',
): Case {
  const count = (lastRow: readonly number[]): number => {
    for (const cell of lastRow) strictEqual(cell, size);
    return lastRow[0];
  };
  return { name, placement, unit, scenario: build(size), count };
}

function ringCase(placement: Placement, hops: number, unit: 'ms' | 'ns'): Case {
  return counting(`ring, 1 ${unit}`, placement, hops, (size) => ring(size, unit), 'hops');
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

const CASES: readonly Case[] = [
  counting('pair', 'inline', 3_000_000, pair),
  { ...counting('pair', 'processes', 30_000, pair), floor: bareExchange },
  ringCase('inline', 3_000_000, 'ms'),
  ringCase('processes', 8000, 'ms'),
  ringCase('inline', 3_000_000, 'ns'),
  ringCase('processes', 8000, 'ns'),
  pholdCase('inline', 20_000),
  pholdCase('processes', 500),
  counting('fan-in', 'inline', 30_000, fanIn),
  { ...counting('FMU', 'inline', 2_000_000, fmuLoop), floor: bareCalls },
];

function rateOf({ size, seconds }: Timing): number {
  return size / seconds;
}

async function report({ name, placement, unit, scenario, count, floor }: Case): Promise<void> {
  const launches: (Measurement & Timing)[] = [];
  const floors: Timing[] = [];
  // In turns, so that a drift of the machine touches both alike.
  while (launches.length < LAUNCHES) {
    const measured = await measure(scenario, placement);
    const size = count(measured.lastRow);
    launches.push({ ...measured, size });
    if (floor) floors.push(await floor(size));
  }
  const rates = launches.map(rateOf);
  const bare = median(floors.map(rateOf));
  printRow(
    name,
    placement,
    `${launches[0].size.toLocaleString('en-US')} ${unit}`,
    rounded(median(rates)),
    spread(rates),
    floor ? `${rounded(median(rates) / bare)} × ${rounded(bare)}` : '',
    rounded(median(launches.map(({ frames, size }) => frames / size))),
    `${rounded(median(launches.map(({ overheadSeconds }) => overheadSeconds)))} s`,
  );
}

export async function reportSpeed(): Promise<void> {
  printHeader(
    'Workload',
    'Placement',
    'Size',
    'Median per second',
    'Least to most',
    'Against the floor',
    'Frames each',
    'Start and end',
  );
  for (const one of CASES) await report(one);
}
