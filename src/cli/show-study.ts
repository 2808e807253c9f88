import { valueToJson } from '../observation/format.js';
import type { Comparison, SweepResult } from '../study/index.js';
import type { Value } from '../values/value.js';
import { printable } from './printable.js';
import { align } from './table.js';

const WIDEST_VALUE = 60;

export function showComparison({ isSame, span, earliest, ports, gaps, notes }: Comparison): string {
  const differing = ports.filter(({ first }) => first).length;
  const stretch = span ? `from ${span.from} s to ${span.to} s` : 'over no time';
  const counted = `${ports.length} ${ports.length === 1 ? 'port' : 'ports'} compared ${stretch}`;
  const lines = [
    isSame ? `Same: ${counted}.` : `Different: ${counted}, ${differing} beyond tolerance.`,
    ...gaps,
  ];
  const nameOf = ({ port, observer, unit }: Comparison['ports'][number]): string => {
    const isTwice = ports.some((other) => other.port === port && other.observer !== observer);
    return `${isTwice ? `${observer}: ` : ''}${port}${unit ? ` [${unit}]` : ''}`;
  };
  if (earliest?.first) {
    const { time, a, b } = earliest.first;
    const [inA, inB] = [a, b].map((value) => showSide(value, earliest.kind));
    lines.push(`First difference: ${nameOf(earliest)} at ${time} s: A has ${inA}, B has ${inB}.`);
  }
  const rows = ports.flatMap((port) => {
    if (!port.largest) return [];
    const { time, a, b, size } = port.largest;
    const amount = Number.isFinite(size) ? String(Number(size.toPrecision(3))) : 'unlike';
    const verdict = port.first ? `${port.first.time} s` : 'tolerated';
    return [[nameOf(port), verdict, amount, `${time} s`, showSide(a, port.kind), showSide(b, port.kind)]];
  });
  if (rows.length > 0) lines.push('', ...align([['port', 'first', 'largest', 'at', 'A', 'B'], ...rows]));
  if (notes.length > 0) lines.push('', ...notes);
  return lines.map(printable).join('\n');
}

/** Measures are rounded to six digits. The file has all of them, with each case's folder and error. */
export function showSweep({ keys, measures, cases }: SweepResult): string {
  const show = (value: Value | undefined): string => {
    if (value === undefined) return '';
    return shorten(typeof value === 'object' ? valueToJson(value) : String(value));
  };
  const rounded = (value: Value | undefined): Value | undefined =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;
  const rows = cases.map((row) => [
    ...keys.map((key) => show(row.set[key] as Value)),
    row.status,
    ...measures.map((heading) => show(rounded(row.measures[heading]))),
  ]);
  return align([[...keys, 'status', ...measures], ...rows])
    .map(printable)
    .join('\n');
}

function showSide(value: Value | undefined, kind: 'signal' | 'event'): string {
  if (value === undefined) return kind === 'event' ? 'no event' : 'no value';
  return shorten(typeof value === 'number' ? String(value) : valueToJson(value));
}

function shorten(text: string): string {
  return text.length > WIDEST_VALUE ? `${text.slice(0, WIDEST_VALUE - 1).toWellFormed()}…` : text;
}
