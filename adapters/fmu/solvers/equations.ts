import koffi from 'koffi';
import type { ModelDescription } from '../description/model-description.js';
import type { Instance } from '../instance.js';
import type { Method, StepReport } from '../native/binding.js';
import type { OdeSystem } from './solver.js';

/** A model-exchange FMU as a system of differential equations with event indicators. */
export class Equations implements OdeSystem {
  readonly size: number;
  /** The states as last read from the FMU or given to it. */
  readonly states: Float64Array;
  readonly nominals: Float64Array;
  readonly indicators: Float64Array;
  readonly setTime: (time: number) => void;
  evaluations = 0;

  private readonly slopes: Float64Array;
  private readonly setStates: () => boolean;
  private readonly getSlopes: () => boolean;
  private readonly getIndicators: () => boolean;
  private readonly completesSteps: boolean;

  constructor(
    private readonly instance: Instance,
    { stateCount, indicatorCount }: ModelDescription,
  ) {
    this.size = this.count('GetNumberOfContinuousStates', stateCount);
    this.states = new Float64Array(this.size);
    this.nominals = new Float64Array(this.size).fill(1);
    this.slopes = new Float64Array(this.size);
    this.indicators = new Float64Array(this.count('GetNumberOfEventIndicators', indicatorCount));
    this.setTime = instance.method('SetTime');
    this.setStates = this.transfer('SetContinuousStates', this.states);
    this.getSlopes = this.transfer('GetContinuousStateDerivatives', this.slopes);
    this.getIndicators = this.transfer('GetEventIndicators', this.indicators);
    this.completesSteps = instance.binding.has('CompletedIntegratorStep');
  }

  derivatives(time: number, states: Float64Array, into: Float64Array): boolean {
    if (this.size === 0) return true;
    this.evaluations++;
    this.states.set(states);
    this.setTime(time);
    if (!this.setStates() || !this.getSlopes()) return false;
    into.set(this.slopes);
    return true;
  }

  /** Puts the FMU at this time, with `states`. */
  place(time: number): void {
    this.setTime(time);
    if (!this.setStates())
      throw this.failure(`the FMU refuses its states at ${time} s. Try a smaller "tolerance".`);
  }

  readIndicators(): Float64Array {
    if (this.getIndicators()) return this.indicators;
    throw this.failure('the FMU cannot compute its event indicators. Try a smaller "tolerance".');
  }

  readStates(withNominals: boolean): void {
    const { instance, size, nominals } = this;
    if (size === 0) return;
    instance.method('GetContinuousStates')(this.states, size);
    if (!withNominals || !instance.binding.has('GetNominalsOfContinuousStates')) return;
    instance.method('GetNominalsOfContinuousStates')(nominals, size);
    nominals.set(
      nominals.map((nominal) => (nominal !== 0 && Number.isFinite(nominal) ? Math.abs(nominal) : 1)),
    );
  }

  completeStep(): StepReport | undefined {
    if (!this.completesSteps) return undefined;
    const { binding } = this.instance;
    const report = binding.completeIntegratorStep();
    this.instance.check(report.status, binding.nameOf('CompletedIntegratorStep'));
    return report;
  }

  failure(message: string): Error {
    return this.instance.failure(message);
  }

  /** An FMI 3 instance knows sizes that follow from structural parameters. */
  private count(name: Method, declared: number): number {
    if (!this.instance.binding.has(name)) return declared;
    const answer = new BigUint64Array(1);
    this.instance.method(name)(answer);
    return Number(answer[0]);
  }

  /** An FMU need not export a function for which it has no values. */
  private transfer(name: Method, vector: Float64Array): () => boolean {
    if (vector.length === 0) return () => true;
    const [call, pointer] = [this.instance.trial(name), koffi.address(vector)];
    return () => call(pointer, vector.length);
  }
}
