import {
  type ModelArtifact,
  type OutputEvent,
  OutputQueue,
  type Port,
  type Tick,
  type Value,
} from 'consort/adapter';
import type { Clock } from './clock.js';
import type { AtomicDefinition } from './definition.js';
import { Simulator } from './simulator.js';

/** One atomic model behind the four controls. */
export class AtomicArtifact implements ModelArtifact {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];

  private readonly queue = new OutputQueue();
  private readonly simulator: Simulator;

  constructor(
    definition: AtomicDefinition,
    private readonly clock: Clock,
    readonly lookahead: Tick,
  ) {
    this.inputs = definition.inputs;
    this.outputs = definition.outputs;
    this.simulator = new Simulator(definition, clock, this.queue);
  }

  getNextEventTime(): Tick {
    this.simulator.transition();
    return this.simulator.next;
  }

  executeModel(time: Tick): void {
    this.clock.now = time;
    this.simulator.output();
  }

  setInputEvent(time: Tick, port: number, value: Value): void {
    this.clock.now = time;
    this.simulator.receive(port, value);
  }

  getOutputEvent(): OutputEvent | undefined {
    return this.queue.take();
  }
}
