import { sep } from 'node:path';
import koffi from 'koffi';
import type { BaseType } from '../description/variable.js';
import { type Accessor, type Binding, type Experiment, type Instantiation, Status } from './binding.js';
import { InstanceMemory } from './instance-memory.js';
import type { Library, Native, Pointer } from './library.js';

const REQUIRED = [
  'fmi3InstantiateCoSimulation',
  'fmi3EnterInitializationMode',
  'fmi3ExitInitializationMode',
  'fmi3DoStep',
  'fmi3Terminate',
  'fmi3FreeInstance',
];

export class Fmi3 implements Binding {
  readonly prefix = 'fmi3';
  readonly booleanBytes = 1;
  private readonly memory = new InstanceMemory();
  private readonly step: Native;
  private handle: Pointer | null = null;

  // What fmi3DoStep returns through pointers.
  private readonly flags = new Uint8Array(3);
  private readonly lastTime = Float64Array.of(Number.NaN);
  private readonly terminatePointer = koffi.address(this.flags);
  private readonly eventPointer = this.terminatePointer + 1n;
  private readonly earlyReturnPointer = this.terminatePointer + 2n;
  private readonly lastTimePointer = koffi.address(this.lastTime);

  constructor(private readonly library: Library) {
    library.require(REQUIRED);
    this.step = library.bind('fmi3DoStep', 'void *, double, double, bool, void *, void *, void *, void *');
  }

  instantiate({ name, token, resources, debugLog, onMessage }: Instantiation): boolean {
    const { memory } = this;
    const logger = memory.callback(
      ['void *', 'int', 'void *', 'str'],
      (_environment, status: number, _category, message: string | null) => onMessage(status, message ?? ''),
    );
    const parameters =
      'void *, void *, void *, bool, bool, bool, bool, void *, size_t, void *, void *, void *';
    const [visible, eventModeUsed, earlyReturnAllowed] = [false, false, false];
    this.handle = this.library.bind<Pointer | null>('fmi3InstantiateCoSimulation', parameters, 'void *')(
      memory.string(name),
      memory.string(token),
      memory.string(resources + sep),
      ...[visible, debugLog, eventModeUsed, earlyReturnAllowed],
      // No intermediate variables, no environment and no intermediate updates.
      ...[null, 0, null, logger, null],
    );
    return this.handle !== null;
  }

  enterInitialization({ start, stop, tolerance }: Experiment): number {
    const enter = this.library.bind(
      'fmi3EnterInitializationMode',
      'void *, bool, double, double, bool, double',
    );
    return enter(this.handle, tolerance !== undefined, tolerance ?? 0, start, stop !== undefined, stop ?? 0);
  }

  exitInitialization(): number {
    return this.library.bind('fmi3ExitInitializationMode', 'void *')(this.handle);
  }

  accessor(direction: 'Get' | 'Set', type: BaseType): Accessor {
    const name = `fmi3${direction}${type}`;
    if (type === 'Binary') {
      const access = this.library.bind(name, 'void *, void *, size_t, void *, void *, size_t');
      return {
        name,
        call: (batch, count) =>
          access(this.handle, batch.referencesPointer, count, batch.sizesPointer, batch.valuesPointer, count),
      };
    }
    const access = this.library.bind(name, 'void *, void *, size_t, void *, size_t');
    return {
      name,
      call: (batch, count) => access(this.handle, batch.referencesPointer, count, batch.valuesPointer, count),
    };
  }

  doStep(time: number, span: number): number {
    this.lastTime[0] = Number.NaN;
    return this.step(
      this.handle,
      time,
      span,
      true,
      this.eventPointer,
      this.terminatePointer,
      this.earlyReturnPointer,
      this.lastTimePointer,
    );
  }

  wantsToEnd(status: number): boolean {
    return this.flags[0] !== 0 && status <= Status.Discard;
  }

  timeReached(): number | undefined {
    return Number.isNaN(this.lastTime[0]) ? undefined : this.lastTime[0];
  }

  terminate(): number {
    return this.library.bind('fmi3Terminate', 'void *')(this.handle);
  }

  free(): void {
    if (this.handle !== null) this.library.bind('fmi3FreeInstance', 'void *', 'void')(this.handle);
    this.memory.release();
  }
}
