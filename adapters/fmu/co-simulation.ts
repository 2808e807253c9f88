import type { AgentContext, OutputQueue, Port, SteppedModel, Value, Wiring } from 'consort/adapter';
import type { ModelDescription } from './description/model-description.js';
import { isInput, type Variable } from './description/variable.js';
import type { Instance } from './instance.js';
import type { Experiment } from './native/binding.js';
import { portOf, warnOfAliases } from './ports.js';
import { type Assignment, assign, Reader, Writer } from './transfer.js';

export interface Initialization {
  readonly tolerance?: number;
  /** FMI 2 takes the start values of inputs only in initialization mode. All others are set before it. */
  readonly inputs: readonly Assignment[];
}

/** A co-simulation FMU of any version, as a stepped model. */
export class CoSimulation implements SteppedModel {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly variableSteps: boolean;

  private readonly variables: readonly Variable[];
  private readonly inputVariables: readonly Variable[];
  private readonly experiment: Experiment;
  private writer!: Writer;
  private reader!: Reader;
  /** The part of `reader` that may be read in initialization mode. */
  private earlyReader!: Reader;

  constructor(
    private readonly instance: Instance,
    description: ModelDescription,
    private readonly initialization: Initialization,
    private readonly context: Pick<AgentContext, 'timeline' | 'log'>,
  ) {
    this.variables = description.variables;
    this.inputVariables = this.variables.filter(isInput);
    this.inputs = this.inputVariables.map(portOf);
    this.outputs = this.variables.map(portOf);
    this.variableSteps = description.variableSteps;
    const { timeline } = context;
    this.experiment = {
      start: timeline.toSeconds(timeline.start),
      // Round-off can carry the last step past the stop time, which FMUs refuse. An FMU whose steps
      // cannot be trimmed is therefore told of no stop time.
      stop: this.variableSteps ? timeline.toSeconds(timeline.stop) : undefined,
      tolerance: initialization.tolerance,
    };
  }

  setUp(wiring: Wiring): void {
    const { instance, variables, inputVariables } = this;
    const coupled = wiring.inputs.map(({ port }) => port);
    const early = wiring.outputs.filter((port) => variables[port].readableEarly);
    warnOfAliases(
      coupled.map((port) => inputVariables[port]),
      this.context.log,
    );
    this.writer = new Writer(instance, inputVariables, coupled);
    this.reader = new Reader(instance, variables, wiring.outputs);
    this.earlyReader = new Reader(instance, variables, early);
    instance.enterInitialization(this.experiment);
    assign(instance, this.initialization.inputs);
  }

  set(port: number, value: Value): void {
    this.writer.set(port, value);
  }

  read(outputs: Pick<OutputQueue, 'push'>): void {
    // Only in initialization mode may a get follow a set without a step between.
    if (this.instance.isInitializing) {
      this.writer.flush();
      this.earlyReader.read(outputs);
    } else {
      this.reader.read(outputs);
    }
  }

  endInitialization(): void {
    this.writer.flush();
    this.instance.exitInitialization();
  }

  advance(time: number, span: number): 'ended' | undefined {
    this.writer.flush();
    const endedAt = this.instance.doStep(time, trim(time, span, this.experiment.stop ?? Infinity));
    if (endedAt === undefined) return undefined;
    this.context.log.info(`the FMU asked to end at ${endedAt} s. Its outputs keep their last values.`);
    return 'ended';
  }

  close(completed: boolean): void {
    this.instance.close(completed);
  }
}

/** The span, less any round-off that would carry `time + span` past `stop`. */
function trim(time: number, span: number, stop: number): number {
  if (time + span <= stop) return span;
  const rest = stop - time;
  return time + rest <= stop ? rest : rest * (1 - Number.EPSILON);
}
