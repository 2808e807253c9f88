import type { Wiring } from 'consort/adapter';
import { createSolver } from '../solvers/create-solver.js';
import { Crossings } from '../solvers/crossings.js';
import { Equations } from '../solvers/equations.js';
import { Trajectory } from '../solvers/trajectory.js';
import { EventfulModel } from './eventful-model.js';

const DEFAULT_TOLERANCE = 1e-6;
/** The most sign changes of one indicator within the Zeno guard's window. */
const MAX_CROSSINGS = 16;

/**
 * Model exchange. The solver's steps are trials that leave no trace in the FMU: only where the run has
 * arrived is a step completed or an event handled. An input therefore cuts a step short by interpolation,
 * with no need to save the FMU's state.
 */
export class ModelExchange extends EventfulModel {
  private equations!: Equations;
  private crossings!: Crossings;
  private trajectory: Trajectory | undefined = undefined;
  /** The next grid point. Inputs may change there, so the solver does not step past it. */
  private horizon = -Infinity;
  private completedAt = this.now;
  private events = 0;

  override setUp(wiring: Wiring): void {
    const { instance, description, keys, context } = this.parts;
    // FMI 3 tells its sizes only before initialization.
    this.equations = new Equations(instance, description);
    super.setUp(wiring);
    const tolerance = this.experiment.tolerance ?? DEFAULT_TOLERANCE;
    const solver = createSolver(this.equations, { ...keys, tolerance }, context.log);
    this.crossings = new Crossings(this.equations, this.watches, keys.eventInterval);
    this.trajectory = new Trajectory(this.equations, solver, this.crossings);
  }

  foresee(time: number, span: number, mayBeCutShort: boolean): number {
    const end = this.endOf(time, span);
    this.prepare(end);
    while (!mayBeCutShort && !this.hasNews && end - this.now > this.slack) this.proceed(end);
    const staysHere = this.hasNews || end - this.now <= this.slack;
    return this.spanTo(staysHere ? this.now : this.course.look(this.boundFor(this.horizon)), time, span);
  }

  advance(time: number, span: number): 'ended' | 'event' | undefined {
    const end = this.endOf(time, span);
    this.prepare(end);
    while (!this.hasEnded && end - this.now > this.slack) this.proceed(end);
    if (!this.hasEnded) this.course.place();
    return this.report();
  }

  override close(completed: boolean): void {
    const { trajectory } = this;
    this.trajectory = undefined;
    trajectory?.close();
    if (trajectory) {
      const { keys, context } = this.parts;
      context.log.debug(
        `solver ${keys.solver ?? 'rk45'}: ${trajectory.steps} steps, ${this.equations.evaluations} ` +
          `evaluations, ${trajectory.restarts} restarts, ${this.events} events`,
      );
    }
    super.close(completed);
  }

  protected applyInputs(): void {
    const { eventMode, course } = this;
    course.place();
    const needsEvent = this.completeStep();
    if (this.hasEnded) return;
    if (needsEvent || eventMode?.needsEventForInputs) {
      this.handleEvent();
      return;
    }
    eventMode?.flush();
    if (this.crossings.hasJumped()) {
      this.handleEvent();
      return;
    }
    this.updateWatches();
    course.restart(this.now, false);
  }

  protected override afterEvent(): void {
    super.afterEvent();
    const { eventMode } = this;
    if (this.hasEnded || !eventMode) return;
    this.equations.readStates(this.events++ === 0 || eventMode.hasNewNominals);
    eventMode.hasNewNominals = false;
    this.course.restart(this.now, true);
  }

  private get course(): Trajectory {
    return this.trajectory as Trajectory;
  }

  private prepare(end: number): void {
    this.horizon = Math.max(this.horizon, end);
    if (!this.hasEnded && this.eventMode?.hasInputs) this.applyInputs();
    this.handleDueEvents();
  }

  /** Moves to the end of the solver's step, to the first crossing in it, or to `end`. */
  private proceed(end: number): void {
    const { course } = this;
    const clear = course.look(this.boundFor(this.horizon));
    this.now = clear <= end + this.slack ? clear : end;
    const crossed = course.moveTo(this.now);
    for (const { cause } of crossed) this.zeno.note(this.now, cause, MAX_CROSSINGS);
    if (crossed.length > 0) this.updateWatches();
    const isStateEvent = crossed.some(({ isOwn }) => isOwn);
    const isStepEvent = (isStateEvent || course.isAtEndOfStep) && this.completeStep();
    if (!this.hasEnded && (isStateEvent || isStepEvent) && !this.isEventDue) this.handleOwnEvent();
    this.handleDueEvents();
  }

  private handleDueEvents(): void {
    while (this.isEventDue) {
      this.course.place();
      // The FMU may compare times exactly, so the round-off that is left is skipped, not integrated.
      this.now = Math.max(this.now, this.nextEventTime);
      this.equations.setTime(this.now);
      this.handleOwnEvent();
    }
  }

  /** Tells the FMU that its course up to now is final. Returns whether it asks for an event. */
  private completeStep(): boolean {
    if (this.completedAt === this.now) return false;
    this.completedAt = this.now;
    const report = this.equations.completeStep();
    if (report?.ends) this.end();
    return report?.needsEvent === true;
  }
}
