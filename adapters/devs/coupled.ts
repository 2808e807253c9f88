import {
  copyValue,
  type Entry,
  type ModelArtifact,
  messageOf,
  type OutputEvent,
  OutputQueue,
  type Port,
  TagQueue,
  type Tick,
  type Value,
} from 'consort/adapter';
import type { Clock } from './clock.js';
import type { AtomicDefinition, CoupledDefinition } from './definition.js';
import { flatten } from './flatten.js';
import { Mailbox } from './mailbox.js';
import { Simulator } from './simulator.js';

interface Component {
  readonly index: number;
  readonly path: string;
  readonly simulator: Simulator;
  readonly mailbox: Mailbox;
  /** Whether it is listed for a transition at the end of this tag. */
  active: boolean;
}

/** The way from a source to a port of a component or, without one, to an output of the whole. */
interface Route {
  readonly component: Component | undefined;
  readonly port: number;
  readonly rank: number;
}

/**
 * The Parallel DEVS coordinator of a coupled model. One tag is one cycle: all imminent components give their
 * outputs, these join the agent's inputs in the bags, and every component concerned makes one transition.
 */
export class CoupledArtifact implements ModelArtifact {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];

  private readonly queue = new OutputQueue();
  private readonly outbox = new Mailbox(this.queue);
  private readonly routes = new Map<Port, Route[]>();
  private readonly inputRoutes: readonly Route[][];
  private readonly components: readonly Component[];
  private readonly schedule = new TagQueue<Component>();
  private readonly entries: readonly Entry<Component>[];
  private active: Component[] = [];

  constructor(
    definition: CoupledDefinition,
    private readonly clock: Clock,
    readonly lookahead: Tick,
  ) {
    this.inputs = definition.inputs;
    this.outputs = definition.outputs;
    this.inputRoutes = this.openRoutes(definition.inputs);

    const { atomics, sourcesOf } = flatten(definition);
    this.components = atomics.map((atomic, index) => this.createComponent(atomic, index));
    this.entries = this.components.map((component) => this.schedule.add(component));

    const connect = (ports: readonly Port[], component: Component | undefined): void => {
      let rank = 0;
      for (const [port, destination] of ports.entries()) {
        for (const source of sourcesOf(destination)) {
          this.routes.get(source)?.push({ component, port, rank: rank++ });
        }
      }
    };
    connect(definition.outputs, undefined);
    for (const component of this.components) {
      connect(atomics[component.index].inputs, component);
      this.activate(component);
    }
  }

  getNextEventTime(): Tick {
    const { active, schedule } = this;
    this.active = [];
    for (const component of active) {
      component.active = false;
      component.mailbox.deliver();
      try {
        component.simulator.transition();
      } catch (error) {
        throw blame(component, error);
      }
      schedule.move(this.entries[component.index], component.simulator.next, 0);
    }
    return schedule.first.tick;
  }

  executeModel(time: Tick): void {
    const { schedule } = this;
    this.clock.now = time;
    while (schedule.first.tick === time) {
      const component = schedule.first.item;
      schedule.move(schedule.first, Infinity, 0);
      this.activate(component);
      try {
        component.simulator.output();
      } catch (error) {
        throw blame(component, error);
      }
    }
    this.outbox.deliver();
  }

  setInputEvent(time: Tick, port: number, value: Value): void {
    this.clock.now = time;
    this.send(this.inputRoutes[port], value);
  }

  getOutputEvent(): OutputEvent | undefined {
    return this.queue.take();
  }

  private createComponent(atomic: AtomicDefinition, index: number): Component {
    const routes = this.openRoutes(atomic.outputs);
    const simulator = new Simulator(atomic, this.clock, {
      push: (port, value) => this.send(routes[port], value),
    });
    const mailbox = new Mailbox({ push: (port, value) => simulator.receive(port, value) });
    return { index, path: atomic.path, simulator, mailbox, active: false };
  }

  /** An empty list of routes for each of these sources. */
  private openRoutes(sources: readonly Port[]): Route[][] {
    return sources.map((source) => {
      const routes: Route[] = [];
      this.routes.set(source, routes);
      return routes;
    });
  }

  /** The first receiver gets the value and each other one a copy, so that none can change another's. */
  private send(routes: readonly Route[], value: Value): void {
    for (let i = 0; i < routes.length; i++) {
      const { component, port, rank } = routes[i];
      (component?.mailbox ?? this.outbox).post(port, rank, i === 0 ? value : copyValue(value));
      if (component) this.activate(component);
    }
  }

  private activate(component: Component): void {
    if (component.active) return;
    component.active = true;
    this.active.push(component);
  }
}

/** Names the component, and keeps the stack that points into the user's module. */
function blame({ path }: Component, cause: unknown): Error {
  const error = new Error(`component "${path}": ${messageOf(cause)}`, { cause });
  if (cause instanceof Error) error.stack = cause.stack;
  return error;
}
