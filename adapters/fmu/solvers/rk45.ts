import type { Log } from 'consort/adapter';
import { absoluteTolerance, type OdeSystem, type Solver } from './solver.js';

// The pair of Dormand and Prince. Its last stage is taken at the result, and so is the next step's first.
const NODES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const STAGES = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
/** What lifts the cubic through a step's ends to fourth order. */
const DENSE = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];
/** So many steps to one bound suggest that stability, not accuracy, keeps them short. */
const MANY_STEPS = 10_000;

/** An explicit Runge-Kutta method of fifth order that chooses its steps, with dense output. */
export class Rk45 implements Solver {
  private from = 0;
  private time = 0;
  /** The length of the next step. It outlives a restart, since most are for small changes of an input. */
  private proposal = Infinity;
  private isFresh = true;
  private stepsToBound = 0;
  private hasWarned = false;
  private readonly before: Float64Array;
  private readonly states: Float64Array;
  private readonly slopes: readonly Float64Array[];

  constructor(
    private readonly system: OdeSystem,
    private readonly tolerance: number,
    private readonly log: Log,
  ) {
    this.before = new Float64Array(system.size);
    this.states = new Float64Array(system.size);
    this.slopes = NODES.map(() => new Float64Array(system.size));
  }

  restart(time: number, states: Float64Array): void {
    this.time = time;
    this.states.set(states);
    this.isFresh = true;
  }

  step(bound: number): number {
    const { system, slopes, time } = this;
    this.before.set(this.states);
    if (!this.isFresh) slopes[0].set(slopes[6]);
    else if (!system.derivatives(time, this.states, slopes[0])) throw this.stuck();
    this.isFresh = false;
    if (this.proposal === Infinity) this.proposal = this.firstProposal(bound - time);

    for (let growth = 5; ; growth = 1) {
      const end = time + 1.01 * this.proposal < bound ? time + this.proposal : bound;
      const span = end - time;
      if (end < bound && span <= 4 * Number.EPSILON * Math.max(Math.abs(time), 1e-100)) throw this.stuck();
      const error = this.attempt(time, end);
      const factor = Math.min(growth, Math.max(0.2, 0.9 * error ** -0.2));
      // A step that the bound cut short says nothing against a longer one.
      this.proposal = end === bound && factor >= 1 ? Math.max(this.proposal, span * factor) : span * factor;
      if (error > 1) continue;
      [this.from, this.time] = [time, end];
      this.count(end === bound);
      return end;
    }
  }

  interpolate(time: number, into: Float64Array): void {
    const { before, states, slopes } = this;
    if (time === this.time) {
      into.set(states);
      return;
    }
    const span = this.time - this.from;
    const part = (time - this.from) / span;
    const rest = 1 - part;
    for (let i = 0; i < into.length; i++) {
      const change = states[i] - before[i];
      const bend = span * slopes[0][i] - change;
      const twist = change - span * slopes[6][i] - bend;
      into[i] =
        before[i] + part * (change + rest * (bend + part * (twist + rest * span * this.mix(DENSE, i))));
    }
  }

  /** Computes a step into `states`. Returns its error as a multiple of the error allowed. */
  private attempt(time: number, end: number): number {
    const { system, before, states, slopes } = this;
    const span = end - time;
    for (let stage = 1; stage < NODES.length; stage++) {
      for (let i = 0; i < states.length; i++) states[i] = before[i] + span * this.mix(STAGES[stage], i);
      const at = NODES[stage] === 1 ? end : time + NODES[stage] * span;
      if (!system.derivatives(at, states, slopes[stage])) return Infinity;
    }
    const error = this.norm((i) => span * this.mix(ERROR, i));
    return Number.isNaN(error) ? Infinity : error;
  }

  private mix(weights: readonly number[], state: number): number {
    let sum = 0;
    for (let stage = 0; stage < weights.length; stage++) sum += weights[stage] * this.slopes[stage][state];
    return sum;
  }

  /** The root mean square, each element measured by the error allowed in its state. */
  private norm(element: (state: number) => number): number {
    const { before, states, tolerance, system } = this;
    let sum = 0;
    for (let i = 0; i < states.length; i++) {
      const size = Math.max(Math.abs(before[i]), Math.abs(states[i]));
      sum += (element(i) / (absoluteTolerance(tolerance, system.nominals[i]) + tolerance * size)) ** 2;
    }
    return Math.sqrt(sum / states.length);
  }

  /** A step in which the states change by about a hundredth. */
  private firstProposal(span: number): number {
    const guess = (0.01 * this.norm((i) => this.states[i])) / this.norm((i) => this.slopes[0][i]);
    return Math.max(1e-6 * span, Math.min(guess || 0, 0.01 * span));
  }

  private count(isAtBound: boolean): void {
    this.stepsToBound = isAtBound ? 0 : this.stepsToBound + 1;
    if (this.stepsToBound < MANY_STEPS || this.hasWarned) return;
    this.hasWarned = true;
    this.log.warn(
      `solver rk45 needs over ${MANY_STEPS} steps per "step". If the model is stiff, try "solver: cvode".`,
    );
  }

  private stuck(): Error {
    return this.system.failure(
      `solver rk45 cannot get past ${this.time} s, however short its step. The model may be singular there. ` +
        'Try "solver: cvode" or a larger "tolerance".',
    );
  }
}
