import type { Plan } from '../plan/plan.js';
import { listNames } from '../values/suggest.js';
import { printable } from './printable.js';

const UNITS = [
  ['s', 1],
  ['ms', 1e-3],
  ['µs', 1e-6],
  ['ns', 1e-9],
] as const;
const MOST_STRETCHES = 12;

export function showPlan(plan: Plan | undefined): string {
  if (!plan) return 'auto picks inline: the whole run is too short to measure, or to gain from threads.';
  const { threads, serialSeconds, predictedSeconds, speedUp, gainByMoving } = plan;
  const critical = plan.criticalPath.reduce((sum, { seconds }) => sum + seconds, 0);
  const stretches = stretchesOf(plan.criticalPath);
  const more = stretches.length - MOST_STRETCHES;
  const lines = [
    `Hyper-step: ${show(plan.hyperStep)} of simulated time, ${plan.operations} operations, ${show(serialSeconds)} of work.`,
    '',
    'Allocation:',
    ...threads.map(
      ({ agents, seconds }, at) => `  thread ${at + 1}  ${show(seconds).padStart(8)}  ${listNames(agents)}`,
    ),
    '',
    `Critical path: ${show(critical)}, so no number of threads is over ${(serialSeconds / critical).toFixed(1)} times as fast.`,
    ...stretches.slice(0, MOST_STRETCHES),
    ...(more > 0 ? [`  and ${more} more`] : []),
    '',
    `Predicted: ${show(predictedSeconds)} per hyper-step, a speed-up of ${speedUp.toFixed(2)}.`,
    ...(gainByMoving
      ? [`Moving agents between threads would add ${Math.round(100 * (gainByMoving - 1))}%.`]
      : []),
    `auto picks ${plan.placement}: ${plan.reason}.`,
  ];
  return lines.map(printable).join('\n');
}

/** One line for each stretch of the path within one agent. */
function stretchesOf(path: Plan['criticalPath']): string[] {
  const stretches: (typeof path)[number][][] = [];
  for (const operation of path) {
    if (stretches.at(-1)?.[0].agent === operation.agent) stretches.at(-1)?.push(operation);
    else stretches.push([operation]);
  }
  return stretches.map((stretch) => {
    const total = stretch.reduce((sum, { seconds }) => sum + seconds, 0);
    const kinds = [...new Set(stretch.map(({ operation }) => operation))].map((kind) => {
      const count = stretch.filter(({ operation }) => operation === kind).length;
      return count > 1 ? `${count} × ${kind}` : kind;
    });
    return `  ${show(total).padStart(8)}  ${stretch[0].agent}, from ${show(stretch[0].time)}: ${kinds.join(', ')}`;
  });
}

function show(seconds: number): string {
  const rounded = Number(seconds.toPrecision(3));
  const [unit, size] = UNITS.find(([, least]) => rounded >= least) ?? UNITS[3];
  return `${Number((rounded / size).toPrecision(3))} ${unit}`;
}
