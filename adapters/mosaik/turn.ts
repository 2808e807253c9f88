import type { AgentContext, Tick, Wiring } from 'consort/adapter';
import type { Options } from './options.js';
import type { Input } from './ports.js';

/** The microsteps for which a first step waits for first values: enough for a chain of a hundred agents. */
const PATIENCE = 200;

/**
 * Decides at which microstep of its tick a step runs. In mosaik, a step at t follows the steps at t of all
 * that feed it. An agent sees no graph, but a chain takes the same microsteps at every tick. So the agent
 * waits at the start until each signal has arrived, and waits as long ever after. Only tags go into this,
 * never the wall clock, so it is the same on every placement.
 */
export class Turn {
  /** A step takes the inputs of its tick up to this microstep. */
  private wait: number;
  /** The inputs that a step at the start still waits for. */
  private readonly awaited = new Set<number>();
  private hasWarned = false;

  constructor(
    private readonly ports: readonly Input[],
    wiring: Wiring,
    private readonly options: Pick<Options, 'wait' | 'initial'>,
    private readonly context: Pick<AgentContext, 'timeline' | 'log'>,
  ) {
    this.wait = options.wait ?? (wiring.inputs.length > 0 ? 1 : -1);
    for (const { port, fedBy } of wiring.inputs) {
      if (fedBy === 'signal' && this.comesFirst(port)) this.awaited.add(port);
    }
  }

  noteInput(time: Tick, microstep: number, port: number): void {
    if (time === this.context.timeline.start && this.awaited.delete(port)) {
      this.wait = Math.max(this.wait, microstep);
    }
  }

  /** An input that makes no step has come just after the step of its tick, which mosaik would have shown it. */
  noteMissed(microstep: number, port: number): void {
    if (this.hasWarned || !this.comesFirst(port)) return;
    this.hasWarned = true;
    this.context.log.warn(
      `a value for "${this.ports[port].name}" came after the step at its time, so the next step gets it. ` +
        `Set "wait: ${microstep}" for the step to see it; if it is feedback, give the port an "initial" value.`,
    );
  }

  /** Whether a step that is due at this tick may run at this microstep. */
  hasCome(time: Tick, microstep: number): boolean {
    if (this.awaited.size > 0 && time === this.context.timeline.start) {
      if (microstep <= PATIENCE) return false;
      const [port] = this.awaited;
      this.awaited.clear();
      this.context.log.warn(
        `the first step has no value for "${this.ports[port].name}". If its coupling is delayed or closes a ` +
          'loop, give the port an "initial" value.',
      );
    }
    return microstep > this.wait;
  }

  /** An initial value marks a port as feedback. With `wait`, the user has taken charge of the order. */
  private comesFirst(port: number): boolean {
    return this.options.wait === undefined && !Object.hasOwn(this.options.initial, this.ports[port].name);
  }
}
