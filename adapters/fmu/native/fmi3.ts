import { join, sep } from 'node:path';
import koffi from 'koffi';
import type { FmuInterface } from '../description/model-description.js';
import type { BaseType } from '../description/variable.js';
import {
  type Accessor,
  Binding,
  type Experiment,
  type Instantiation,
  Status,
  type StepReport,
  type UpdateReport,
} from './binding.js';
import type { Library, Native, Pointer } from './library.js';

const CONSTRUCTORS = { cs: 'InstantiateCoSimulation', me: 'InstantiateModelExchange' };

export class Fmi3 extends Binding {
  readonly booleanBytes = 1;
  override readonly undoesDiscardedSteps = true;
  private step: Native | undefined = undefined;

  // What the FMU returns through pointers.
  private readonly flags = new Uint8Array(5);
  private readonly flagPointers = Array.from(this.flags, (_, at) => koffi.address(this.flags) + BigInt(at));
  private readonly time = Float64Array.of(Number.NaN);
  private readonly timePointer = koffi.address(this.time);

  constructor(
    library: Library,
    private readonly use: FmuInterface,
  ) {
    super(library, 'fmi3', { Instantiate: CONSTRUCTORS[use.kind] });
    this.require([
      ...['Instantiate', 'EnterInitializationMode', 'ExitInitializationMode'],
      use.kind === 'cs' ? 'DoStep' : 'EnterContinuousTimeMode',
      ...(use.hasEventMode ? ['EnterEventMode', 'UpdateDiscreteStates'] : []),
      ...['Terminate', 'FreeInstance'],
    ]);
  }

  instantiate({ name, token, root, debugLog, onMessage }: Instantiation): boolean {
    const { memory, use } = this;
    const logger = memory.callback(
      ['void *', 'int', 'void *', 'str'],
      (_environment, status: number, _category, message: string | null) => onMessage(status, message ?? ''),
    );
    // No environment, no intermediate variables and no intermediate updates.
    const [types, values] =
      use.kind === 'me'
        ? ['void *, void *', [null, logger]]
        : [
            'bool, bool, void *, size_t, void *, void *, void *',
            [use.hasEventMode, use.returnsEarly, null, 0, null, logger, null],
          ];
    const parameters = `void *, void *, void *, bool, bool, ${types}`;
    const texts = [name, token, join(root, 'resources') + sep].map((text) => memory.string(text));
    const instantiate = this.bind<Pointer | null>('Instantiate', parameters, 'void *');
    this.handle = instantiate(...texts, false, debugLog, ...values);
    return this.handle !== null;
  }

  enterInitialization({ start, stop, tolerance }: Experiment): number {
    const enter = this.bind('EnterInitializationMode', 'void *, bool, double, double, bool, double');
    return enter(this.handle, tolerance !== undefined, tolerance ?? 0, start, stop !== undefined, stop ?? 0);
  }

  override accessor(direction: 'Get' | 'Set', type: BaseType): Accessor {
    if (type === 'Clock') return super.accessor(direction, type);
    const name = this.nameOf(direction + type);
    if (type === 'Binary') {
      const access = this.library.bind(name, 'void *, void *, size_t, void *, void *, size_t');
      return {
        name,
        call: (batch, count, size) =>
          access(this.handle, batch.referencesPointer, count, batch.sizesPointer, batch.valuesPointer, size),
      };
    }
    const access = this.library.bind(name, 'void *, void *, size_t, void *, size_t');
    return {
      name,
      call: (batch, count, size) =>
        access(this.handle, batch.referencesPointer, count, batch.valuesPointer, size),
    };
  }

  doStep(time: number, span: number): number {
    const { flags, flagPointers: flag } = this;
    this.step ??= this.bind('DoStep', 'void *, double, double, bool, void *, void *, void *, void *');
    this.time[0] = Number.NaN;
    flags[0] = flags[1] = flags[2] = 0;
    return this.step(this.handle, time, span, true, flag[0], flag[1], flag[2], this.timePointer);
  }

  override get needsEvent(): boolean {
    return this.use.hasEventMode && this.flags[0] !== 0;
  }

  override get hasReturnedEarly(): boolean {
    return this.use.returnsEarly && this.flags[2] !== 0;
  }

  wantsToEnd(status: number): boolean {
    return this.flags[1] !== 0 && status <= Status.Discard;
  }

  timeReached(): number | undefined {
    return Number.isNaN(this.time[0]) ? undefined : this.time[0];
  }

  updateDiscreteStates(): UpdateReport {
    const flags = this.flags.fill(0);
    const update = this.bind(
      'UpdateDiscreteStates',
      'void *, void *, void *, void *, void *, void *, void *',
    );
    const status = update(this.handle, ...this.flagPointers, this.timePointer);
    return {
      status,
      needsMore: flags[0] !== 0,
      ends: flags[1] !== 0,
      hasNewNominals: flags[2] !== 0,
      nextEventTime: flags[4] ? this.time[0] : Infinity,
    };
  }

  completeIntegratorStep(): StepReport {
    const flags = this.flags.fill(0);
    const complete = this.bind('CompletedIntegratorStep', 'void *, bool, void *, void *');
    const status = complete(this.handle, true, this.flagPointers[0], this.flagPointers[1]);
    return { status, needsEvent: flags[0] !== 0, ends: flags[1] !== 0 };
  }
}
