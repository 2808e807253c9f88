import { isDeepStrictEqual } from 'node:util';
import type { Value } from 'consort/adapter';
import { isClocked, isContinuousInput, storageKey, type Variable } from '../description/variable.js';
import type { Instance } from '../instance.js';
import type { Writer } from '../transfer.js';
import type { Clocks } from './clocks.js';

const MAX_ROUNDS = 1000;

/** The last value of an input, which its aliases share. */
interface Memory {
  value?: Value;
  port?: number;
}

/** Event iteration, for model exchange and for FMI 3 co-simulation alike, and the inputs that call for it. */
export class EventMode {
  hasEnded = false;
  /** Set when an event changes the nominal values of the states. */
  hasNewNominals = false;

  private plannedEvent = Infinity;
  private hasContinuousInputs = false;
  private hasDiscreteInputs = false;
  private readonly memories: readonly Memory[];
  private readonly enter: () => void;
  private readonly leave: () => void;

  constructor(
    private readonly instance: Instance,
    private readonly variables: readonly Variable[],
    private readonly writer: Writer,
    private readonly clocks: Clocks,
    resumption: 'EnterStepMode' | 'EnterContinuousTimeMode',
  ) {
    const shared = new Map(variables.map((variable): [string, Memory] => [storageKey(variable), {}]));
    this.memories = variables.map((variable) => shared.get(storageKey(variable)) as Memory);
    this.enter = instance.method('EnterEventMode');
    this.leave = instance.method(resumption);
  }

  /** The time of the next event that is known in advance. */
  get nextTime(): number {
    return Math.min(this.plannedEvent, this.clocks.nextTick);
  }

  get hasInputs(): boolean {
    return this.hasContinuousInputs || this.needsEventForInputs;
  }

  get needsEventForInputs(): boolean {
    return this.hasDiscreteInputs || this.clocks.isTriggered;
  }

  /** Keeps an input until `flush` or `handle`. One that repeats its value causes no event and no restart. */
  take(port: number, value: Value): void {
    const variable = this.variables[port];
    if (isClocked(variable)) {
      this.clocks.take(port, value);
      return;
    }
    const last = this.memories[port];
    if (last.port === port && isDeepStrictEqual(last.value, value)) return;
    last.port = port;
    last.value = value;
    this.writer.set(port, value);
    if (isContinuousInput(variable)) this.hasContinuousInputs = true;
    else this.hasDiscreteInputs = true;
  }

  flush(): void {
    this.writer.flush();
    this.hasContinuousInputs = this.hasDiscreteInputs = false;
  }

  /** Ends initialization, which leaves the FMU in event mode. */
  start(time: number, slack: number): void {
    this.flush();
    this.clocks.start(time);
    this.instance.exitInitialization();
    this.iterate(time, slack);
  }

  /** Handles all that is due by `time + slack`, and the inputs that wait. */
  handle(time: number, slack: number): void {
    this.enter();
    this.flush();
    this.iterate(time, slack);
  }

  private plan(announced: number, time: number, slack: number): void {
    // Some FMUs go on announcing the event that they have just had. Others wait for the last bit of round-off.
    if (!(announced > time)) this.plannedEvent = Infinity;
    else if (announced === this.plannedEvent) this.plannedEvent = Math.max(announced, time + 2 * slack);
    else this.plannedEvent = announced;
  }

  private iterate(time: number, slack: number): void {
    const { instance, clocks } = this;
    const { binding } = instance;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      // A timed clock may be active in only one round of an event.
      clocks.activate(round === 0 ? time + slack : -Infinity);
      const report = binding.updateDiscreteStates();
      instance.check(report.status, binding.nameOf('UpdateDiscreteStates'));
      this.hasNewNominals ||= report.hasNewNominals;
      this.hasEnded = report.ends;
      if (report.ends) return;
      if (report.needsMore || clocks.isTriggered) continue;
      this.plan(report.nextEventTime, time, slack);
      clocks.reschedule(time);
      this.leave();
      return;
    }
    throw instance.failure(
      `the FMU's event at ${time} s has not settled after ${MAX_ROUNDS} rounds. Look for discrete variables ` +
        'that switch each other back and forth.',
    );
  }
}
