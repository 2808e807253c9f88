import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FmuInterface } from '../description/model-description.js';
import {
  Binding,
  type Experiment,
  type Instantiation,
  Status,
  type StepReport,
  type UpdateReport,
} from './binding.js';
import { C_RUNTIME, type Library, type Native, type Pointer } from './library.js';

const RENAMED = {
  Float64: 'Real',
  Int32: 'Integer',
  UpdateDiscreteStates: 'NewDiscreteStates',
  GetContinuousStateDerivatives: 'GetDerivatives',
  GetFMUState: 'GetFMUstate',
  SetFMUState: 'SetFMUstate',
  FreeFMUState: 'FreeFMUstate',
};
const LIFE_CYCLE = ['Instantiate', 'SetupExperiment', 'EnterInitializationMode', 'ExitInitializationMode'];
const OWN = { cs: ['DoStep'], me: ['EnterEventMode', 'UpdateDiscreteStates', 'EnterContinuousTimeMode'] };
const LAST_SUCCESSFUL_TIME = 2;
const TERMINATED = 3;

export class Fmi2 extends Binding {
  readonly booleanBytes = 4;
  private step: Native | undefined = undefined;
  /** Room for an `fmi2EventInfo`: five flags, then the time of the next event. */
  private readonly flags = new Int32Array(8);

  constructor(
    library: Library,
    private readonly use: FmuInterface,
  ) {
    super(library, 'fmi2', RENAMED);
    this.require([...LIFE_CYCLE, ...OWN[use.kind], 'Terminate', 'FreeInstance']);
  }

  instantiate({ name, token, root, debugLog, onMessage }: Instantiation): boolean {
    const { memory } = this;
    const logger = memory.printfLogger(onMessage);
    const parameters = 'void *, int, void *, void *, void *, int, int';
    this.handle = this.bind<Pointer | null>('Instantiate', parameters, 'void *')(
      memory.string(name),
      Number(this.use.kind === 'cs'),
      memory.string(token),
      memory.string(pathToFileURL(join(root, 'resources')).href),
      // Without a stepFinished callback, steps are synchronous.
      memory.struct(logger, C_RUNTIME.symbol('calloc'), C_RUNTIME.symbol('free'), 0n, 0n),
      0,
      Number(debugLog),
    );
    return this.handle !== null;
  }

  enterInitialization({ start, stop, tolerance }: Experiment): number {
    const setUp = this.bind('SetupExperiment', 'void *, int, double, double, int, double');
    const given = (value: number | undefined): number[] => (value === undefined ? [0, 0] : [1, value]);
    const status = setUp(this.handle, ...given(tolerance), start, ...given(stop));
    if (status > Status.Warning) return status;
    return Math.max(status, this.bind('EnterInitializationMode', 'void *')(this.handle));
  }

  doStep(time: number, span: number): number {
    this.step ??= this.bind('DoStep', 'void *, double, double, int');
    return this.step(this.handle, time, span, 1);
  }

  wantsToEnd(status: number): boolean {
    return status === Status.Discard && Boolean(this.query('Boolean', TERMINATED, new Int32Array(1)));
  }

  timeReached(): number | undefined {
    return this.query('Real', LAST_SUCCESSFUL_TIME, new Float64Array(1));
  }

  updateDiscreteStates(): UpdateReport {
    const flags = this.flags.fill(0);
    const status = this.bind('UpdateDiscreteStates', 'void *, void *')(this.handle, flags);
    return {
      status,
      needsMore: flags[0] !== 0,
      ends: flags[1] !== 0,
      hasNewNominals: flags[2] !== 0,
      nextEventTime: flags[4] ? new Float64Array(flags.buffer)[3] : Infinity,
    };
  }

  completeIntegratorStep(): StepReport {
    const flags = this.flags.fill(0);
    const complete = this.bind('CompletedIntegratorStep', 'void *, int, void *, void *');
    const status = complete(this.handle, 1, flags, flags.subarray(1));
    return { status, needsEvent: flags[0] !== 0, ends: flags[1] !== 0 };
  }
}
