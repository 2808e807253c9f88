import type { OutputEvent } from './contract.js';

/** The outputs of an internal event, waiting for `getOutputEvent`. It allocates nothing once warm. */
export class OutputQueue {
  private readonly events: { port: number; value: unknown }[] = [];
  private length = 0;
  private taken = 0;

  push(port: number, value: unknown): void {
    if (this.length === this.events.length) this.events.push({ port, value: undefined });
    const event = this.events[this.length++];
    event.port = port;
    event.value = value;
  }

  /** The oldest output, valid until the next `push`. */
  take(): OutputEvent | undefined {
    if (this.taken < this.length) return this.events[this.taken++];
    this.length = 0;
    this.taken = 0;
    return undefined;
  }
}
