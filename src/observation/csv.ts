import type { Port } from '../values/port.js';
import type { Tick, Timeline } from '../values/time.js';
import type { Value } from '../values/value.js';
import { type Format, hex, numberToText, valueToJson } from './format.js';
import type { RowSink } from './row-file.js';

/** One row per tick with news; more where an event port has several events at the tick. */
export class CsvFormat implements Format {
  /** Per port: a signal's one held cell, or the cells of this tick's events. */
  private readonly cells: string[][];
  private readonly isSignal: boolean[];
  private rows = 0;

  constructor(
    protected readonly ports: readonly Port[],
    private readonly timeline: Timeline,
    private readonly sink: RowSink,
  ) {
    this.cells = ports.map(() => []);
    this.isSignal = ports.map(({ kind }) => kind === 'signal');
    sink.append(`time,${ports.map(({ name }) => textCell(name)).join(',')}\n`);
  }

  record(_time: Tick, _microstep: number, port: number, value: Value): void {
    const cells = this.cells[port];
    cells[this.isSignal[port] ? 0 : cells.length] = this.cellOf(value, port);
    this.rows = Math.max(this.rows, cells.length);
  }

  endTick(time: Tick): void {
    const { cells, isSignal } = this;
    const stamp = this.timeline.format(time);
    for (let row = 0; row < this.rows; row++) {
      let line = stamp;
      for (let port = 0; port < cells.length; port++)
        line += `,${cells[port][isSignal[port] ? 0 : row] ?? ''}`;
      this.sink.append(`${line}\n`);
    }
    for (let port = 0; port < cells.length; port++) if (!isSignal[port]) cells[port].length = 0;
    this.rows = 0;
  }

  protected cellOf(value: Value, _port: number): string {
    return plainCell(value);
  }
}

/** The rows of a Parquet file to be. In an `any` column, text has an apostrophe, and all else is JSON. */
export class DraftFormat extends CsvFormat {
  protected override cellOf(value: Value, port: number): string {
    if (this.ports[port].type !== 'any') return plainCell(value);
    const json = valueToJson(value);
    return quoted(json.startsWith('"') ? `'${JSON.parse(json)}` : json);
  }
}

export function plainCell(value: Value): string {
  if (typeof value === 'number') return numberToText(value);
  if (typeof value === 'string') return textCell(value);
  if (typeof value !== 'object' || value === null) return String(value);
  return quoted(value instanceof Uint8Array ? hex(value) : valueToJson(value));
}

/**
 * A spreadsheet would run text that begins like a formula, so that gets a leading apostrophe. So does text
 * that begins with an apostrophe, which lets a reader undo it: drop one leading apostrophe.
 */
function textCell(text: string): string {
  return quoted(/^(?:\s*[=+\-@]|['\t\r])/.test(text) ? `'${text}` : text);
}

/** Empty text is quoted, to tell it from no event. */
function quoted(text: string): string {
  return /[",;\t\r\n]|^$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
