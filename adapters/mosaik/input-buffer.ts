import type { Wiring } from 'consort/adapter';
import type { Input } from './ports.js';

/** Values by entity, attribute and source. */
type StepInputs = Map<string, Map<string, Map<string, unknown>>>;

/** The latest value of each input. One from a signal goes to every step; one from an event port, to the next. */
export class InputBuffer {
  private readonly values = new Map<number, unknown>();
  private readonly passing = new Set<number>();

  /** As in mosaik, a port with an initial value keeps its value whatever feeds it. */
  constructor(
    private readonly ports: readonly Input[],
    wiring: Wiring,
    initial: Readonly<Record<string, unknown>>,
  ) {
    for (const [port, { name }] of ports.entries()) {
      if (Object.hasOwn(initial, name)) this.values.set(port, initial[name]);
    }
    for (const { port, fedBy } of wiring.inputs) {
      if (fedBy === 'event' && !this.values.has(port)) this.passing.add(port);
    }
  }

  set(port: number, value: unknown): void {
    this.values.set(port, value);
  }

  /** In the order of the ports, so that a sum over sources does not round by who spoke first. */
  take(): StepInputs {
    const inputs: StepInputs = new Map();
    for (const [port, value] of [...this.values].sort(([a], [b]) => a - b)) {
      const { eid, attribute, source } = this.ports[port];
      const attributes = inputs.get(eid) ?? new Map();
      inputs.set(eid, attributes.set(attribute, (attributes.get(attribute) ?? new Map()).set(source, value)));
      if (this.passing.has(port)) this.values.delete(port);
    }
    return inputs;
  }
}
