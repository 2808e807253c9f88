import { pathToFileURL } from 'node:url';
import koffi from 'koffi';
import type { FmuInterface } from '../description/model-description.js';
import {
  Binding,
  type Experiment,
  type Instantiation,
  type Method,
  Status,
  type StepReport,
  type UpdateReport,
} from './binding.js';
import { C_RUNTIME, type Library, type Native, type Pointer } from './library.js';

const SHARED = { Float64: 'Real', Int32: 'Integer' };
const RENAMED = {
  cs: {
    ...SHARED,
    Instantiate: 'InstantiateSlave',
    ExitInitializationMode: 'InitializeSlave',
    Terminate: 'TerminateSlave',
    FreeInstance: 'FreeSlaveInstance',
  },
  me: {
    ...SHARED,
    Instantiate: 'InstantiateModel',
    EnterInitializationMode: 'SetTime',
    ExitInitializationMode: 'Initialize',
    UpdateDiscreteStates: 'EventUpdate',
    GetContinuousStateDerivatives: 'GetDerivatives',
    GetNominalsOfContinuousStates: 'GetNominalContinuousStates',
    FreeInstance: 'FreeModelInstance',
  },
};
const LAST_SUCCESSFUL_TIME = 2;

/** FMI 1 has no modes. Its one call to initialize stands for leaving initialization mode. */
export class Fmi1 extends Binding {
  readonly booleanBytes = 1;
  private readonly isSlave: boolean;
  private step: Native | undefined = undefined;
  private experiment: Experiment = { start: 0 };
  /** An `fmiEventInfo`: five flags, then the time of the next event. */
  private readonly info = new Uint8Array(16);
  /** Whether `info` still holds what `fmiInitialize` said, which serves as the first update. */
  private isInfoUnread = false;

  constructor(library: Library, { kind }: FmuInterface) {
    super(library, 'fmi', RENAMED[kind]);
    this.isSlave = kind === 'cs';
    const own = this.isSlave ? 'DoStep' : 'UpdateDiscreteStates';
    this.require(['Instantiate', 'ExitInitializationMode', own, 'Terminate', 'FreeInstance']);
  }

  instantiate({ name, token, root, debugLog, onMessage }: Instantiation): boolean {
    const { memory } = this;
    const callbacks = {
      logger: memory.printfLogger(onMessage),
      allocate: C_RUNTIME.symbol('calloc'),
      free: C_RUNTIME.symbol('free'),
      ...(this.isSlave && { stepFinished: null }),
    };
    // Unlike FMI 2's, this struct is passed by value.
    const struct = koffi.struct(Object.fromEntries(Object.keys(callbacks).map((key) => [key, 'void *'])));
    const slaveTypes = this.isSlave ? ['void *', 'void *', 'double', 'char', 'char'] : [];
    const slaveValues = this.isSlave
      ? [memory.string(pathToFileURL(root).href), memory.string('application/x-fmu-sharedlibrary'), 0, 0, 0]
      : [];
    const types = ['void *', 'void *', ...slaveTypes, struct, 'char'];
    const instantiate = this.library.bind<Pointer | null>(this.nameOf('Instantiate'), types, 'void *');
    const names = [memory.string(name), memory.string(token)];
    this.handle = instantiate(...names, ...slaveValues, callbacks, Number(debugLog));
    return this.handle !== null;
  }

  enterInitialization(experiment: Experiment): number {
    this.experiment = experiment;
    return this.isSlave ? Status.OK : this.method('SetTime')(experiment.start);
  }

  override method(name: Method): Native {
    if (name === 'ExitInitializationMode') return () => this.initialize();
    return name.startsWith('Enter') ? () => Status.OK : super.method(name);
  }

  doStep(time: number, span: number): number {
    this.step ??= this.bind('DoStep', 'void *, double, double, char');
    return this.step(this.handle, time, span, 1);
  }

  wantsToEnd(): boolean {
    return false;
  }

  timeReached(): number | undefined {
    return this.query('Real', LAST_SUCCESSFUL_TIME, new Float64Array(1));
  }

  updateDiscreteStates(): UpdateReport {
    const { info } = this;
    const update = this.bind('UpdateDiscreteStates', 'void *, char, void *');
    const status = this.isInfoUnread ? Status.OK : update(this.handle, 0, info);
    this.isInfoUnread = false;
    return {
      status,
      // Asked for no intermediate results, the FMU iterates by itself.
      needsMore: false,
      hasNewNominals: info[1] !== 0,
      ends: info[3] !== 0,
      nextEventTime: info[4] ? new Float64Array(info.buffer)[1] : Infinity,
    };
  }

  completeIntegratorStep(): StepReport {
    const flag = this.info.subarray(7, 8).fill(0);
    const status = this.bind('CompletedIntegratorStep', 'void *, void *')(this.handle, flag);
    return { status, needsEvent: flag[0] !== 0, ends: false };
  }

  private initialize(): number {
    const { start, stop, tolerance } = this.experiment;
    if (this.isSlave) {
      const initialize = this.bind('ExitInitializationMode', 'void *, double, char, double');
      return initialize(this.handle, start, Number(stop !== undefined), stop ?? 0);
    }
    this.isInfoUnread = true;
    const initialize = this.bind('ExitInitializationMode', 'void *, char, double, void *');
    return initialize(this.handle, Number(tolerance !== undefined), tolerance ?? 0, this.info);
  }
}
