import type { FmuInterface } from '../description/model-description.js';
import type { Instance } from '../instance.js';
import { Status } from '../native/binding.js';
import { Snapshot } from './snapshot.js';

const MAX_HALVINGS = 10;

/** Makes one co-simulation step at a time, and says how it went. A discarded step is retried shorter. */
export class Stepper {
  /** Where the last step ended. Unless `isWhole`, that is short of where it was asked to. */
  reached = 0;
  isWhole = true;
  needsEvent = false;
  ends = false;

  private readonly snapshot: Snapshot | undefined;
  private readonly canRetry: boolean;
  /** Whether each step starts with a snapshot: to retry it, or because the caller may `undo` it. */
  private savesAlways: boolean;

  constructor(
    private readonly instance: Instance,
    { savesState, variableSteps }: FmuInterface,
    private readonly stop: number,
  ) {
    const { undoesDiscardedSteps } = instance.binding;
    this.snapshot = savesState ? new Snapshot(instance) : undefined;
    this.canRetry = variableSteps && (savesState || undoesDiscardedSteps);
    this.savesAlways = savesState && !undoesDiscardedSteps;
  }

  /** From now on, the last step can be undone. The FMU must be able to save its state. */
  allowUndo(): void {
    this.savesAlways = true;
  }

  step(time: number, span: number): void {
    if (this.savesAlways) this.snapshot?.save();
    this.attempt(time, span);
  }

  undo(): void {
    this.snapshot?.restore();
  }

  /** Replaces the last step by one of another length. */
  redo(time: number, span: number): void {
    this.undo();
    this.attempt(time, span);
  }

  close(): void {
    this.snapshot?.free();
  }

  private attempt(time: number, asked: number): void {
    const { instance } = this;
    const { binding } = instance;
    let span = trim(time, asked, this.stop);
    let complaint: string | undefined;
    for (let halvings = 0; ; halvings++, span /= 2) {
      const status = binding.doStep(time, span);
      this.ends = binding.wantsToEnd(status);
      if (this.ends || status === Status.OK) break;
      const call = `${binding.nameOf('DoStep')} from ${time} s by ${span} s`;
      if (status !== Status.Discard) {
        instance.check(status, call);
        break;
      }
      const reached = binding.timeReached();
      complaint ??= `the FMU gave up ${call}${reached === undefined ? '' : ` at ${reached} s`}.`;
      if (!this.canRetry || halvings === MAX_HALVINGS) {
        const retried = this.canRetry ? ` A step of ${span} s did not help.` : '';
        throw instance.failure(`${complaint} Try a smaller "step".${retried}`);
      }
      if (this.savesAlways) this.undo();
    }
    const isEarly = this.ends || binding.hasReturnedEarly;
    this.needsEvent = binding.needsEvent;
    this.isWhole = !isEarly && complaint === undefined;
    this.reached = (isEarly ? binding.timeReached() : undefined) ?? time + span;
  }
}

/** The span, less any round-off that would carry `time + span` past `stop`. */
function trim(time: number, span: number, stop: number): number {
  if (time + span <= stop) return span;
  const rest = stop - time;
  return time + rest <= stop ? rest : rest * (1 - Number.EPSILON);
}
