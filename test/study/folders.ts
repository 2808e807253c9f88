import { CsvFormat } from '../../src/observation/csv.js';
import { JsonLinesFormat } from '../../src/observation/jsonl.js';
import { Timeline } from '../../src/values/time.js';
import { project } from '../support/project.js';

/**
 * Writes the results folder of a run from 0 to `stop`, without running. `series` has, by reference, a list of
 * [time, value], or `{ points, type, kind, unit }`; a bare list is a real signal.
 */
export function recorded(series, { format = 'csv', stop = 10, observer = 'results', ...manifest } = {}) {
  const all = Object.entries(series).map(([name, given]) => ({
    name,
    type: 'real',
    kind: 'signal',
    ...(Array.isArray(given) ? { points: given } : given),
  }));
  const ports = all.map(({ points, ...port }) => port);
  const timeline = new Timeline(9, 0, stop);
  const values = all
    .flatMap(({ points }, port) => points.map(([time, value]) => [timeline.toTicks(time), port, value]))
    .sort(([a], [b]) => a - b);
  let text = '';
  const writer = new (format === 'csv' ? CsvFormat : JsonLinesFormat)(ports, timeline, {
    append: (rows) => (text += rows),
  });
  for (const [at, [tick, port, value]] of values.entries()) {
    writer.record(tick, 0, port, value);
    if (values[at + 1]?.[0] !== tick) writer.endTick(tick);
  }
  const file = `${observer}.${format}`;
  return project({
    [file]: text,
    'manifest.json': {
      formatVersion: 1,
      status: 'completed',
      timeReached: stop,
      scenario: { time: { start: 0, stop, resolution: 1e-9 }, agents: {}, couplings: [], observers: {} },
      agents: {},
      ...manifest,
      observers: { [observer]: { file, ports }, ...manifest.observers },
    },
  });
}

/** Points from a table of values by time. */
export const at = (values) =>
  Object.entries(values)
    .map(([time, value]) => [Number(time), value])
    .sort(([a], [b]) => a - b);

export const events = (points, type = 'any') => ({ points, type, kind: 'event' });
