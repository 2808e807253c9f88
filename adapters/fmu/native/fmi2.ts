import { pathToFileURL } from 'node:url';
import type { BaseType } from '../description/variable.js';
import { type Accessor, type Binding, type Experiment, type Instantiation, Status } from './binding.js';
import { InstanceMemory } from './instance-memory.js';
import { C_RUNTIME, type Library, type Native, type Pointer } from './library.js';
import { formatVariadic, VARIADIC_PARAMETERS } from './printf.js';

const REQUIRED = [
  'fmi2Instantiate',
  'fmi2SetupExperiment',
  'fmi2EnterInitializationMode',
  'fmi2ExitInitializationMode',
  'fmi2DoStep',
  'fmi2Terminate',
  'fmi2FreeInstance',
];
const TYPE_NAMES: Partial<Record<BaseType, string>> = { Float64: 'Real', Int32: 'Integer' };
const CO_SIMULATION = 1;
const LAST_SUCCESSFUL_TIME = 2;
const TERMINATED = 3;

export class Fmi2 implements Binding {
  readonly prefix = 'fmi2';
  readonly booleanBytes = 4;
  private readonly memory = new InstanceMemory();
  private readonly step: Native;
  private handle: Pointer | null = null;

  constructor(private readonly library: Library) {
    library.require(REQUIRED);
    this.step = library.bind('fmi2DoStep', 'void *, double, double, int');
  }

  instantiate({ name, token, resources, debugLog, onMessage }: Instantiation): boolean {
    const { memory } = this;
    const logger = memory.callback(
      ['void *', 'void *', 'int', 'void *', 'str', ...VARIADIC_PARAMETERS],
      (_environment, _name, status: number, _category, format: string | null, ...captured: bigint[]) =>
        onMessage(status, formatVariadic(format ?? '', captured)),
    );
    const parameters = 'void *, int, void *, void *, void *, int, int';
    this.handle = this.library.bind<Pointer | null>('fmi2Instantiate', parameters, 'void *')(
      memory.string(name),
      CO_SIMULATION,
      memory.string(token),
      memory.string(pathToFileURL(resources).href),
      // Without a stepFinished callback, steps are synchronous.
      memory.struct(logger, C_RUNTIME.symbol('calloc'), C_RUNTIME.symbol('free'), 0n, 0n),
      0,
      Number(debugLog),
    );
    return this.handle !== null;
  }

  enterInitialization({ start, stop, tolerance }: Experiment): number {
    const setUp = this.library.bind('fmi2SetupExperiment', 'void *, int, double, double, int, double');
    const given = (value: number | undefined): number[] => (value === undefined ? [0, 0] : [1, value]);
    const status = setUp(this.handle, ...given(tolerance), start, ...given(stop));
    return status > Status.Warning ? status : Math.max(status, this.call('fmi2EnterInitializationMode'));
  }

  exitInitialization(): number {
    return this.call('fmi2ExitInitializationMode');
  }

  accessor(direction: 'Get' | 'Set', type: BaseType): Accessor {
    const name = `fmi2${direction}${TYPE_NAMES[type] ?? type}`;
    const access = this.library.bind(name, 'void *, void *, size_t, void *');
    return {
      name,
      call: (batch, count) => access(this.handle, batch.referencesPointer, count, batch.valuesPointer),
    };
  }

  doStep(time: number, span: number): number {
    return this.step(this.handle, time, span, 1);
  }

  wantsToEnd(status: number): boolean {
    return status === Status.Discard && Boolean(this.query('Boolean', TERMINATED, new Int32Array(1)));
  }

  timeReached(): number | undefined {
    return this.query('Real', LAST_SUCCESSFUL_TIME, new Float64Array(1));
  }

  terminate(): number {
    return this.call('fmi2Terminate');
  }

  free(): void {
    if (this.handle !== null) this.library.bind('fmi2FreeInstance', 'void *', 'void')(this.handle);
    this.memory.release();
  }

  private call(name: string): number {
    return this.library.bind(name, 'void *')(this.handle);
  }

  private query(type: string, kind: number, answer: Int32Array | Float64Array): number | undefined {
    const name = `fmi2Get${type}Status`;
    if (!this.library.has(name)) return undefined;
    const status = this.library.bind(name, 'void *, int, void *')(this.handle, kind, answer);
    return status <= Status.Warning ? answer[0] : undefined;
  }
}
