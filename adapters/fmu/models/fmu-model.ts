import type { AgentContext, OutputSink, Port, SteppedModel, Value, Wiring } from 'consort/adapter';
import type { FmuInterface, ModelDescription } from '../description/model-description.js';
import { isClocked } from '../description/variable.js';
import type { Instance } from '../instance.js';
import type { Experiment } from '../native/binding.js';
import type { Options } from '../options.js';
import { type PortTable, warnOfAliases } from '../ports.js';
import { type Assignment, assign, Reader, Writer } from '../transfer.js';

/** What a model is made of. */
export interface Parts {
  readonly instance: Instance;
  readonly description: ModelDescription;
  /** The interface, with only the abilities that this run uses. */
  readonly use: FmuInterface;
  readonly table: PortTable;
  readonly keys: Options;
  /** FMI 2 takes the start values of inputs only in initialization mode. All others are set before it. */
  readonly startInputs: readonly Assignment[];
  readonly context: Pick<AgentContext, 'timeline' | 'log'>;
}

/** An FMU of any version and interface as a stepped model: all but how it advances. */
export abstract class FmuModel implements SteppedModel {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly variableSteps: boolean;
  readonly dependencies?: (output: number) => readonly number[];

  protected readonly instance: Instance;
  protected readonly experiment: Experiment;
  protected writer!: Writer;
  private reader!: Reader;
  /** The part of `reader` that may be read in initialization mode. */
  private earlyReader!: Reader;

  constructor(protected readonly parts: Parts) {
    const { instance, description, use, table, keys, context } = parts;
    const { timeline } = context;
    this.instance = instance;
    this.inputs = table.inputs;
    this.outputs = table.outputs;
    this.variableSteps = use.variableSteps;
    if (keys.feedthrough ?? use.kind === 'me') this.dependencies = (output) => table.dependencies(output);
    this.experiment = {
      start: timeline.toSeconds(timeline.start),
      // Round-off can carry the last step past the stop time, which FMUs refuse. An FMU whose steps
      // cannot be trimmed is therefore told of no stop time.
      stop: use.variableSteps ? timeline.toSeconds(timeline.stop) : undefined,
      tolerance: keys.tolerance ?? description.defaultTolerance,
    };
  }

  abstract advance(time: number, span: number): 'ended' | 'event' | undefined;

  setUp(wiring: Wiring): void {
    const { instance, table, startInputs, context } = this.parts;
    const { variables, inputVariables } = table;
    const coupled = wiring.inputs.flatMap(({ port }) => (isClocked(inputVariables[port]) ? [] : port));
    const signals = wiring.outputs.filter((port) => this.outputs[port].kind === 'signal');
    const early = signals.filter((port) => variables[port].readableEarly);
    warnOfAliases(
      coupled.map((port) => inputVariables[port]),
      context.log,
    );
    this.writer = new Writer(instance, inputVariables, coupled);
    this.reader = new Reader(instance, variables, signals);
    this.earlyReader = new Reader(instance, variables, early);
    instance.enterInitialization(this.experiment);
    assign(instance, startInputs);
  }

  set(port: number, value: Value): void {
    this.writer.set(port, value);
  }

  read(outputs: OutputSink): void {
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

  close(completed: boolean): void {
    this.instance.close(completed);
  }
}
