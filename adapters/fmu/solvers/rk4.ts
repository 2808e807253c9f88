import type { OdeSystem, Solver } from './solver.js';

/** Where in a step each stage is taken. */
const NODES = [0, 0.5, 0.5, 1];

/** The classical Runge-Kutta method with a fixed step, and its dense output of third order. */
export class Rk4 implements Solver {
  private from = 0;
  private time = 0;
  private readonly before: Float64Array;
  private readonly states: Float64Array;
  private readonly slopes: readonly Float64Array[];

  constructor(
    private readonly system: OdeSystem,
    private readonly length: number,
  ) {
    this.before = new Float64Array(system.size);
    this.states = new Float64Array(system.size);
    this.slopes = NODES.map(() => new Float64Array(system.size));
  }

  restart(time: number, states: Float64Array): void {
    this.time = time;
    this.states.set(states);
  }

  step(bound: number): number {
    const { system, before, states, slopes, time } = this;
    // Round-off must not leave a sliver before the bound.
    const end = time + this.length * (1 + 1e-6) < bound ? time + this.length : bound;
    if (end === time) throw new Error(`"solverStep" is too short to move on from ${time} s. Raise it.`);
    const span = end - time;
    before.set(states);
    for (const [stage, node] of NODES.entries()) {
      for (let i = 0; stage > 0 && i < states.length; i++) {
        states[i] = before[i] + node * span * slopes[stage - 1][i];
      }
      if (!system.derivatives(node === 1 ? end : time + node * span, states, slopes[stage]))
        throw this.lost();
    }
    [this.from, this.time] = [time, end];
    this.interpolate(end, states);
    if (!states.every(Number.isFinite)) throw this.lost();
    return end;
  }

  interpolate(time: number, into: Float64Array): void {
    const [k1, k2, k3, k4] = this.slopes;
    const span = this.time - this.from;
    const part = (time - this.from) / span;
    const [square, cube] = [part * part, (2 / 3) * part * part * part];
    const [first, middle, last] = [part - 1.5 * square + cube, square - cube, cube - square / 2];
    for (let i = 0; i < into.length; i++) {
      into[i] = this.before[i] + span * (first * k1[i] + middle * (k2[i] + k3[i]) + last * k4[i]);
    }
  }

  private lost(): Error {
    return this.system.failure(
      `solver rk4 has led to states that the FMU cannot evaluate, near ${this.time} s. Try a smaller ` +
        '"solverStep", or "solver: cvode".',
    );
  }
}
