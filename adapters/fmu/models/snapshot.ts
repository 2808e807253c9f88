import { messageOf } from 'consort/adapter';
import koffi from 'koffi';
import type { Instance } from '../instance.js';

/** One saved state of an FMU. Each `save` reuses its memory. */
export class Snapshot {
  private readonly state = new BigUint64Array(1);
  private readonly pointer = koffi.address(this.state);
  private readonly get: (pointer: bigint) => void;

  constructor(private readonly instance: Instance) {
    this.get = instance.method('GetFMUState');
  }

  save(): void {
    try {
      this.get(this.pointer);
    } catch (error) {
      throw new Error(`${messageOf(error)}\n  Set "rollback: false" to run without saving the FMU's state.`);
    }
  }

  restore(): void {
    this.instance.method('SetFMUState')(this.state[0]);
  }

  /** Its status is passed over, since nothing depends on it any more. */
  free(): void {
    const { binding, isRunning } = this.instance;
    if (isRunning && this.state[0] !== 0n && binding.has('FreeFMUState')) {
      binding.method('FreeFMUState')(this.pointer);
    }
  }
}
