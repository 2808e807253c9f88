import type { Port } from '../values/port.js';
import type { Tick, Timeline } from '../values/time.js';
import type { Value } from '../values/value.js';
import { type Format, valueToJson } from './format.js';
import type { RowSink } from './row-file.js';

/** One line per published value. */
export class JsonLinesFormat implements Format {
  private readonly names: string[] = [];

  constructor(
    private readonly ports: readonly Port[],
    private readonly timeline: Timeline,
    private readonly sink: RowSink,
  ) {}

  record(time: Tick, microstep: number, port: number, value: Value): void {
    // Ports are added when an agent joins.
    this.names[port] ??= JSON.stringify(this.ports[port].name);
    const tag = `"time":${this.timeline.format(time)},"microstep":${microstep}`;
    this.sink.append(`{${tag},"port":${this.names[port]},"value":${valueToJson(value)}}\n`);
  }

  endTick(): void {}
}
