import type { ModelArtifact, OutputEvent } from '../artifacts/contract.js';
import { InputError, messageOf } from '../values/errors.js';
import { isPromise } from '../values/maybe-promise.js';
import { earliest, type Tag } from '../values/tag.js';
import type { Tick } from '../values/time.js';
import { admit, copyValue, showValue } from '../values/value.js';
import type { Bench, Specimen } from './specimen.js';
import type { Delivery, Stimulus } from './stimulus.js';
import type { Deed } from './trace.js';

const MAX_MICROSTEPS = 10_000;
/** The microstep of `endInitialization`, as in a run with the default `time.maxMicrosteps`. */
const SETTLED = MAX_MICROSTEPS + 2;
const MAX_OUTPUTS_PER_EVENT = 100_000;
const MAX_TRACE = 2_000_000;

const isSame = (a: Tag, b: Tag): boolean => a.tick === b.tick && a.microstep === b.microstep;

/** The short cuts that an m-agent may take with a model. */
export interface Manner {
  /** Given these, in rising order, the model runs by `executeUntil`. */
  readonly horizons?: readonly Tick[];
  /** Whether a sampler's inputs come with no `getNextEventTime` after them. */
  readonly isLate?: boolean;
}

/** Drives a model as an m-agent would, a tag at a time, noting faults where an m-agent would stop. */
export class Trial {
  readonly trace: Deed[] = [];
  private now: Tag;
  private internal: Tag = { tick: Infinity, microstep: 0 };
  private isSetUp = false;
  private isInitializing: boolean;
  private quietUntil: Tick = -Infinity;

  constructor(
    private readonly bench: Bench,
    private readonly specimen: Specimen,
    private readonly model: ModelArtifact,
    private readonly stimulus: Stimulus,
    private readonly manner: Manner = {},
  ) {
    this.now = { tick: bench.timeline.start, microstep: -1 };
    this.isInitializing = model.endInitialization !== undefined;
  }

  /** Processes the next tag, after set-up if it is the first. Returns false once the run is over. */
  async advance(): Promise<boolean> {
    if (!this.isSetUp) {
      this.isSetUp = true;
      await this.specimen.setUp(this.model);
      await this.endTag();
    }
    const delivery = this.stimulus.peek(this.now, this.internal);
    const { tick, microstep } = delivery ? earliest(this.internal, delivery) : this.internal;
    if (tick > this.bench.timeline.stop) return false;
    this.now = { tick, microstep };
    this.checkProgress();
    const due = this.internal;
    const isInternal = isSame(this.now, due);
    if (isInternal) await this.execute(delivery?.tick ?? Infinity);
    const hasInputs = delivery !== undefined && isSame(this.now, delivery);
    if (hasInputs) await this.deliver(delivery);
    const isSampling = this.isSampler && !isInternal;
    if (isSampling && this.manner.isLate) return true;
    await this.endTag();
    if (isSampling && !isSame(due, this.internal))
      this.blameSampler(`an input ${this.when} changed its next event.`);
    if (hasInputs) await this.expectSilence();
    return true;
  }

  private get isSampler(): boolean {
    return this.model.isSampler === true && !this.isInitializing;
  }

  private blameSampler(detail: string): void {
    this.bench.findings.add('sampler', `${detail} Leave out isSampler.`);
  }

  private get when(): string {
    return `at ${this.bench.timeline.format(this.now.tick)} s`;
  }

  private checkProgress(): void {
    const { microstep } = this.now;
    if (microstep === SETTLED - 1 || microstep > SETTLED + MAX_MICROSTEPS) {
      const detail = `${this.when} it asked for over ${MAX_MICROSTEPS} events in a row. Let executeModel move it on.`;
      this.bench.findings.abandon('time', detail);
    }
    if (this.trace.length > MAX_TRACE) {
      throw new InputError(
        `the model has had ${MAX_TRACE} events ${this.when}. Check it with an earlier "stop".`,
      );
    }
  }

  private async execute(nextInput: Tick): Promise<void> {
    const { model, specimen } = this;
    const { horizons } = this.manner;
    if (this.isInitializing && this.now.microstep === SETTLED) {
      this.isInitializing = false;
      await specimen.call('endInitialization', () => model.endInitialization?.());
    } else if (horizons && !this.isInitializing) {
      const horizon = horizons.find((tick) => tick > this.now.tick) ?? this.bench.timeline.stop + 1;
      await this.executeUntil(Math.min(horizon, nextInput));
    } else {
      await specimen.call(`executeModel ${this.when}`, () =>
        model.executeModel(this.now.tick, this.now.microstep),
      );
    }
    this.trace.push(this.now);
    for (let count = 0; count < MAX_OUTPUTS_PER_EVENT; count++) {
      const event = await specimen.call(`getOutputEvent ${this.when}`, () => model.getOutputEvent());
      if (!event) return;
      this.record(event);
    }
    const detail = `${this.when} its outputs never ended. Return nothing once each has been taken.`;
    this.bench.findings.abandon('outputs', detail);
  }

  private async executeUntil(horizon: Tick): Promise<void> {
    const { tick } = this.now;
    const call = `executeUntil(${tick}, ${horizon})`;
    const reached = await this.specimen.call(call, () => this.model.executeUntil?.(tick, horizon));
    if (reached === tick) return;
    if (reached === undefined || !Number.isInteger(reached) || reached < tick || reached >= horizon) {
      const remedy = 'Run no further event at or after the horizon, and return the tick of the last one run.';
      this.bench.findings.abandon('horizon', `${call} returned ${showValue(reached)}. ${remedy}`);
    }
    this.now = { tick: reached, microstep: 0 };
  }

  private record({ port, value }: OutputEvent): void {
    const { findings, timeline } = this.bench;
    const output = Number.isInteger(port) ? this.model.outputs[port] : undefined;
    if (!output) {
      findings.add(
        'outputs',
        `${this.when} it gave the port ${showValue(port)}. Give a position in its outputs.`,
      );
      return;
    }
    if (this.now.tick < this.quietUntil) {
      const promised = `its lookahead promised silence until ${timeline.format(this.quietUntil)} s`;
      findings.add(
        'lookahead',
        `it spoke on "${output.name}" ${this.when}, and ${promised}. Declare less, or none.`,
      );
    }
    try {
      this.trace.push({ ...this.now, output: { name: output.name, value: admit(output.type)(value) } });
    } catch (error) {
      findings.add(
        'outputs',
        `on "${output.name}" ${this.when}, ${messageOf(error)}. Change the value or the type.`,
      );
    }
  }

  private async deliver({ tick, microstep, inputs }: Delivery): Promise<void> {
    const { model, internal } = this;
    this.stimulus.take();
    const lookahead = this.isInitializing ? 0 : (model.lookahead ?? 0);
    this.quietUntil = Math.max(this.quietUntil, Math.min(internal.tick, tick + lookahead));
    const place = internal.tick === tick ? 'the tick of an internal event' : 'with no internal event due';
    for (const { port, value } of inputs) {
      const what = `setInputEvent of ${showValue(value)} on "${model.inputs[port].name}" ${this.when}, ${place},`;
      await this.specimen.call(what, () => {
        const done = model.setInputEvent(tick, port, copyValue(value), microstep);
        if (this.isSampler && isPromise(done))
          this.blameSampler(`setInputEvent ${this.when} returned a promise.`);
        return done;
      });
    }
  }

  private async endTag(): Promise<void> {
    const { now } = this;
    const tick = await this.specimen.call(`getNextEventTime ${this.when}`, () =>
      this.model.getNextEventTime(),
    );
    if (!(tick >= now.tick && Math.floor(tick) === tick)) {
      const remedy = `Return a whole tick from ${now.tick} on (timeline.toTicks rounds seconds), or Infinity.`;
      this.bench.findings.abandon(
        'time',
        `${this.when} getNextEventTime returned ${showValue(tick)}. ${remedy}`,
      );
    }
    const microstep = this.model.getNextEventMicrostep?.() ?? 0;
    if (tick === now.tick) this.internal = { tick, microstep: Math.max(microstep, now.microstep + 1) };
    else this.internal = this.isInitializing ? { tick: now.tick, microstep: SETTLED } : { tick, microstep };
  }

  /** An m-agent would leave such an output lying until the next internal event, which may never come. */
  private async expectSilence(): Promise<void> {
    if (this.internal.tick === this.now.tick) return;
    if (!(await this.specimen.call(`getOutputEvent ${this.when}`, () => this.model.getOutputEvent()))) return;
    const remedy = 'To answer at once, ask for an event at the same tick and make the output there.';
    this.bench.findings.add('source', `an output was waiting after an input ${this.when}. ${remedy}`);
  }
}
