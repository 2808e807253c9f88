import type { Crossing, Crossings } from './crossings.js';
import type { Equations } from './equations.js';
import type { Solver } from './solver.js';

/** The course of the states: final up to `now`, and known on trial for the rest of one solver step. */
export class Trajectory {
  steps = 0;
  restarts = 0;

  private now = 0;
  /** The end of the solver's step, and how much of it is known to be free of crossings. */
  private reach = 0;
  private clear = 0;
  /** The states at `now`. */
  private readonly states: Float64Array;
  private mustRestart = true;
  /** Whether the FMU stands at `now`, and not where the solver or a search left it. */
  private isPlaced = true;

  constructor(
    private readonly equations: Equations,
    private readonly solver: Solver,
    private readonly crossings: Crossings,
  ) {
    this.states = new Float64Array(equations.size);
  }

  get isAtEndOfStep(): boolean {
    return this.now === this.reach;
  }

  /** Drops what was on trial, and goes on from the FMU as it stands. */
  restart(time: number, isEvent: boolean): void {
    this.now = this.reach = this.clear = time;
    this.states.set(this.equations.states);
    this.mustRestart = this.isPlaced = true;
    this.crossings.reset(time, isEvent);
  }

  /** How far it can move without a crossing on the way. This takes one solver step at most. */
  look(bound: number): number {
    if (this.clear > this.now) return this.clear;
    this.isPlaced = false;
    if (this.isAtEndOfStep) {
      if (this.mustRestart) {
        this.solver.restart(this.now, this.states);
        this.restarts++;
      }
      this.mustRestart = false;
      this.reach = this.solver.step(bound);
      this.steps++;
    }
    this.clear = this.crossings.scan(this.now, this.reach, (time) => {
      this.solver.interpolate(time, this.equations.states);
      this.equations.place(time);
    });
    return this.clear;
  }

  /** Moves, with the FMU, to a time no later than `look` gave. Returns what crosses there. */
  moveTo(time: number): Crossing[] {
    this.now = time;
    this.solver.interpolate(time, this.states);
    this.isPlaced = false;
    this.place();
    return time === this.clear && this.crossings.isFound ? this.crossings.pass() : [];
  }

  place(): void {
    if (this.isPlaced) return;
    this.equations.states.set(this.states);
    this.equations.place(this.now);
    this.isPlaced = true;
  }

  close(): void {
    this.solver.close?.();
  }
}
