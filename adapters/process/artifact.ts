import {
  type ModelArtifact,
  type OutputEvent,
  OutputQueue,
  type Port,
  suggest,
  type Tick,
  type Value,
  type Wiring,
} from 'consort/adapter';
import type { Conversation } from './conversation.js';
import type { Reply } from './replies.js';
import { fromWire, toWire } from './wire-value.js';

/**
 * A simulator in another process, behind the four controls. Every reply brings the next event's time, an
 * internal event brings its outputs, and a tag's inputs go together, so a tag costs at most two round trips.
 */
export class ProcessArtifact implements ModelArtifact {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly lookahead: Tick;

  private readonly queue = new OutputQueue();
  private readonly outputPositions: ReadonlyMap<string, number>;
  private unsent: [port: string, value: unknown][] = [];
  private inputTime: Tick = 0;
  private next: Tick = Infinity;

  constructor(
    private readonly conversation: Conversation,
    { inputs, outputs, lookahead }: Reply<'open'>,
  ) {
    this.inputs = inputs;
    this.outputs = outputs;
    this.lookahead = lookahead;
    this.outputPositions = new Map(outputs.map(({ name }, position) => [name, position]));
  }

  async setUp({ inputs, outputs, resultsFolder }: Wiring): Promise<void> {
    const reply = await this.conversation.call('setUp', {
      inputs: inputs.map(({ port }) => this.inputs[port].name),
      outputs: outputs.map((port) => this.outputs[port].name),
      resultsFolder,
    });
    this.next = reply.next;
  }

  getNextEventTime(): Tick | Promise<Tick> {
    return this.unsent.length === 0 ? this.next : this.sendInputs();
  }

  async executeModel(time: Tick): Promise<void> {
    await this.executeUntil(time, time);
  }

  async executeUntil(time: Tick, horizon: Tick): Promise<Tick> {
    const reply = await this.conversation.call('executeModel', { time, horizon });
    const reached = reply.time ?? time;
    if (reached !== time && !(reached > time && reached < horizon)) {
      throw new Error(
        `its program ran to tick ${reached}, but may only go from ${time} to before ${horizon}.`,
      );
    }
    for (const [name, value] of reply.outputs) {
      const port = this.outputPositions.get(name);
      if (port === undefined) {
        const remedy = suggest(name, [...this.outputPositions.keys()]);
        throw new Error(`its program sent a value on "${name}", which is none of its outputs. ${remedy}`);
      }
      this.queue.push(port, fromWire(value));
    }
    this.next = reply.next;
    return reached;
  }

  setInputEvent(time: Tick, port: number, value: Value): void {
    this.inputTime = time;
    this.unsent.push([this.inputs[port].name, toWire(value)]);
  }

  getOutputEvent(): OutputEvent | undefined {
    return this.queue.take();
  }

  close(completed: boolean): Promise<void> {
    return this.conversation.close(completed);
  }

  private async sendInputs(): Promise<Tick> {
    const inputs = this.unsent;
    this.unsent = [];
    this.next = (await this.conversation.call('setInputEvent', { time: this.inputTime, inputs })).next;
    return this.next;
  }
}
