import type { ModelArtifact, Wiring } from '../artifacts/contract.js';
import type { ObserverSpec } from '../scenario/scenario.js';
import type { MaybePromise } from '../values/maybe-promise.js';
import type { Port } from '../values/port.js';
import type { Tick, Timeline } from '../values/time.js';
import { copyValue, type Value } from '../values/value.js';
import type { ObserverModule, Sample } from './module-contract.js';
import { Observer } from './observer.js';

/** An observer whose values go to a user's module. They are handed over as each tag ends, where it may wait. */
export class ModuleObserver implements ModelArtifact {
  readonly outputs: readonly Port[] = [];
  readonly isSampler: boolean;
  private readonly observer: Observer;
  private readonly waiting: Sample[] = [];
  private handed = 0;
  private hasStarted = false;

  constructor(
    spec: ObserverSpec,
    readonly inputs: readonly Port[],
    timeline: Timeline,
    private readonly module: ObserverModule,
  ) {
    const record = (tick: Tick, microstep: number, port: number, value: Value): void => {
      const stamp = timeline.format(tick);
      // With `every`, one value of a signal is given again and again.
      const own = this.isSampler ? copyValue(value) : value;
      this.waiting.push({ time: Number(stamp), stamp, microstep, port: inputs[port].name, value: own });
    };
    this.observer = new Observer(spec, inputs, timeline, () => ({ format: { record, endTick() {} } }));
    this.isSampler = this.observer.isSampler;
  }

  async setUp({ resultsFolder }: Wiring): Promise<void> {
    this.observer.setUp();
    const ports = this.inputs.map(({ name, type, kind, unit }) => ({ name, type, kind, unit }));
    await this.module.start?.({ resultsFolder, ports });
    this.hasStarted = true;
  }

  getNextEventTime(): MaybePromise<Tick> {
    const next = this.observer.getNextEventTime();
    return this.handOver()?.then(() => next) ?? next;
  }

  executeModel(): void {
    this.observer.executeModel();
  }

  setInputEvent(time: Tick, port: number, value: Value, microstep: number): void {
    this.observer.setInputEvent(time, port, value, microstep);
  }

  getOutputEvent(): undefined {
    return undefined;
  }

  async close(completed: boolean): Promise<void> {
    if (!this.hasStarted) return;
    let isWhole = false;
    try {
      this.observer.close(completed);
      if (completed) await this.handOver();
      isWhole = completed;
    } finally {
      await this.module.close?.(isWhole);
    }
  }

  /** A synchronous module costs no `await`. */
  private handOver(): Promise<void> | undefined {
    const { waiting } = this;
    while (this.handed < waiting.length) {
      const done = this.module.observe(waiting[this.handed++]) as PromiseLike<unknown> | undefined;
      if (typeof done?.then === 'function') return Promise.resolve(done).then(() => this.handOver());
    }
    waiting.length = this.handed = 0;
    return undefined;
  }
}
