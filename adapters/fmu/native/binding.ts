import type { BaseType } from '../description/variable.js';
import type { Batch } from './batch.js';
import { InstanceMemory } from './instance-memory.js';
import type { Library, Native, Pointer } from './library.js';

/** What an FMI function returns. The numbers are the same in every version. */
export const Status = { OK: 0, Warning: 1, Discard: 2, Error: 3, Fatal: 4 } as const;

export interface Instantiation {
  readonly name: string;
  readonly token: string;
  /** The absolute path of the unpacked FMU. */
  readonly root: string;
  readonly debugLog: boolean;
  /** Takes each message of the FMU, with its arguments filled in. */
  readonly onMessage: (status: number, message: string) => void;
}

/** Times are in seconds. */
export interface Experiment {
  readonly start: number;
  readonly stop?: number;
  readonly tolerance?: number;
}

/** A getter or setter of one type. `call` transfers a batch's first `count` variables, or `size` elements. */
export interface Accessor {
  readonly name: string;
  readonly call: (batch: Batch, count: number, size: number) => number;
}

/** What the FMU says after a step of co-simulation, or of the importer's solver. */
export interface StepReport {
  readonly status: number;
  readonly needsEvent: boolean;
  readonly ends: boolean;
}

/** What the FMU says after one round of an event. */
export interface UpdateReport {
  readonly status: number;
  readonly needsMore: boolean;
  readonly ends: boolean;
  readonly hasNewNominals: boolean;
  /** `Infinity` if it plans none. */
  readonly nextEventTime: number;
}

const VECTOR = ', void *, size_t';

/** Functions that differ between versions in name at most: FMI 3's name, and what follows the instance. */
const METHODS = {
  EnterConfigurationMode: '',
  ExitConfigurationMode: '',
  ExitInitializationMode: '',
  EnterEventMode: '',
  EnterStepMode: '',
  EnterContinuousTimeMode: '',
  Terminate: '',
  SetTime: ', double',
  SetContinuousStates: VECTOR,
  GetContinuousStates: VECTOR,
  GetContinuousStateDerivatives: VECTOR,
  GetNominalsOfContinuousStates: VECTOR,
  GetEventIndicators: VECTOR,
  GetNumberOfContinuousStates: ', void *',
  GetNumberOfEventIndicators: ', void *',
  GetFMUState: ', void *',
  SetFMUState: ', void *',
  FreeFMUState: ', void *',
  GetIntervalDecimal: `${VECTOR}, void *, void *`,
  SetIntervalDecimal: `${VECTOR}, void *`,
  GetShiftDecimal: `${VECTOR}, void *`,
};

export type Method = keyof typeof METHODS;

/**
 * One FMI version's C functions for one instance, under FMI 3's names. A binding only translates: it judges
 * no status. Its constructor checks for what every run needs; the rest is bound on first use.
 */
export abstract class Binding {
  abstract readonly booleanBytes: 1 | 4;
  /** Whether a discarded step leaves the FMU as it was before. */
  readonly undoesDiscardedSteps: boolean = false;
  protected readonly memory = new InstanceMemory();
  protected handle: Pointer | null = null;

  constructor(
    protected readonly library: Library,
    private readonly prefix: string,
    private readonly renamed: Readonly<Record<string, string>>,
  ) {}

  /** False if the FMU refuses. */
  abstract instantiate(settings: Instantiation): boolean;
  abstract enterInitialization(experiment: Experiment): number;
  abstract doStep(time: number, span: number): number;
  /** Whether the FMU asked to end in the step that just returned `status`. */
  abstract wantsToEnd(status: number): boolean;
  /** How far the last step came, where the FMU says. Ask only if it was not made in full. */
  abstract timeReached(): number | undefined;
  abstract updateDiscreteStates(): UpdateReport;
  abstract completeIntegratorStep(): StepReport;

  /** Whether the last `doStep` met an event that the importer must handle. */
  get needsEvent(): boolean {
    return false;
  }

  get hasReturnedEarly(): boolean {
    return false;
  }

  /** The C name of what FMI 3 calls `fmi3<name>`. */
  nameOf(name: string): string {
    return this.prefix + (this.renamed[name] ?? name);
  }

  has(name: string): boolean {
    return this.library.has(this.nameOf(name));
  }

  method(name: Method): Native {
    const call = this.bind(name, `void *${METHODS[name]}`);
    return (...args) => call(this.handle, ...args);
  }

  accessor(direction: 'Get' | 'Set', type: BaseType): Accessor {
    const name = direction + (this.renamed[type] ?? type);
    const access = this.bind(name, 'void *, void *, size_t, void *');
    return {
      name: this.nameOf(name),
      call: (batch, count) => access(this.handle, batch.referencesPointer, count, batch.valuesPointer),
    };
  }

  free(): void {
    if (this.handle !== null) this.bind('FreeInstance', 'void *', 'void')(this.handle);
    this.memory.release();
  }

  protected require(names: readonly string[]): void {
    this.library.require(names.map((name) => this.nameOf(name)));
  }

  protected bind<Result = number>(name: string, parameters: string, result = 'int'): Native<Result> {
    return this.library.bind(this.nameOf(name), parameters, result);
  }

  /** FMI 1 and 2 tell of the last step through a query, which an FMU need not answer. */
  protected query(type: string, kind: number, answer: Int32Array | Float64Array): number | undefined {
    const name = `Get${type}Status`;
    if (!this.has(name)) return undefined;
    const status = this.bind(name, 'void *, int, void *')(this.handle, kind, answer);
    return status <= Status.Warning ? answer[0] : undefined;
  }
}
