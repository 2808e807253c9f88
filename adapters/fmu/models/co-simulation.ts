import { FmuModel } from './fmu-model.js';
import { Stepper } from './stepper.js';

/** Co-simulation without events: set, step, get. */
export class CoSimulation extends FmuModel {
  private readonly stepper = new Stepper(this.instance, this.parts.use, this.experiment.stop ?? Infinity);

  advance(time: number, span: number): 'ended' | undefined {
    const { stepper } = this;
    this.writer.flush();
    stepper.step(time, span);
    while (!stepper.isWhole && !stepper.ends) stepper.step(stepper.reached, time + span - stepper.reached);
    if (!stepper.ends) return undefined;
    this.instance.log.noteEnd(stepper.reached);
    return 'ended';
  }

  override close(completed: boolean): void {
    this.stepper.close();
    super.close(completed);
  }
}
