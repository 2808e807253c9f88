import {
  type Entry,
  type OutputEvent,
  OutputQueue,
  type Port,
  showValue,
  TagQueue,
  type Tick,
  type Value,
} from 'consort/adapter';
import type { AtomicArtifact } from './atomic.js';
import type { CoupledArtifact } from './coupled.js';

export type Instance = AtomicArtifact | CoupledArtifact;

interface Member {
  readonly agent: string;
  readonly instance: Instance;
}

/**
 * A module as a template: each agent that is heard from gets an instance of its own, made when it first
 * speaks. Values come and go as `{ agent, value }`, and an instance sees only the value.
 */
export class PerSenderArtifact {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];

  private readonly queue = new OutputQueue();
  private readonly schedule = new TagQueue<Member>();
  private readonly entries = new Map<string, Entry<Member>>();
  /** Those that have had an event or an input at the tag in hand. */
  private readonly active = new Set<Entry<Member>>();

  /** @param template An instance that shows the ports, and never runs. */
  constructor(
    template: Instance,
    private readonly instantiate: (agent: string, time: Tick) => Promise<Instance>,
  ) {
    const enveloped = ({ name }: Port): Port => ({ name, type: 'any', kind: 'event' });
    this.inputs = template.inputs.map(enveloped);
    this.outputs = template.outputs.map(enveloped);
  }

  getNextEventTime(): Tick {
    for (const entry of this.active) this.schedule.move(entry, entry.item.instance.getNextEventTime(), 0);
    this.active.clear();
    return this.schedule.first.tick;
  }

  /** Instances speak in the order they were made. */
  executeModel(time: Tick): void {
    for (let entry = this.schedule.first; entry.tick === time; entry = this.schedule.first) {
      const { agent, instance } = entry.item;
      this.schedule.move(entry, Infinity, 0);
      this.active.add(entry);
      instance.executeModel(time);
      for (let event = instance.getOutputEvent(); event; event = instance.getOutputEvent()) {
        this.queue.push(event.port, { agent, value: event.value });
      }
    }
  }

  setInputEvent(time: Tick, port: number, letter: Value): Promise<void> | undefined {
    const { agent, value = null } = Object(letter) as Record<string, Value>;
    if (typeof agent !== 'string') {
      const name = this.inputs[port].name;
      throw new Error(
        `"${name}" got ${showValue(letter)}, which names no sender. Give its coupling the operation { withSender: true }.`,
      );
    }
    const entry = this.entries.get(agent);
    if (entry) {
      this.active.add(entry);
      entry.item.instance.setInputEvent(time, port, value);
      return undefined;
    }
    return this.instantiate(agent, time).then((instance) => {
      this.entries.set(agent, this.schedule.add({ agent, instance }));
      return this.setInputEvent(time, port, letter);
    });
  }

  getOutputEvent(): OutputEvent | undefined {
    return this.queue.take();
  }
}
