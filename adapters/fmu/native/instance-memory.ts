import koffi from 'koffi';
import type { Pointer } from './library.js';
import { formatVariadic, VARIADIC_PARAMETERS } from './printf.js';

/** The memory that an FMU may point to for as long as its instance lives. */
export class InstanceMemory {
  private readonly blocks: Pointer[] = [];
  private readonly callbacks: Pointer[] = [];

  string(text: string): Pointer {
    return this.copy(Buffer.from(`${text}\0`));
  }

  /** A struct whose members are all pointers. */
  struct(...members: Pointer[]): Pointer {
    return this.copy(new Uint8Array(BigUint64Array.from(members).buffer));
  }

  /** A C function without a result that calls `handler`. */
  callback(parameters: readonly string[], handler: (...args: never[]) => void): Pointer {
    const callback = koffi.register(handler, koffi.pointer(koffi.proto('void', [...parameters])));
    this.callbacks.push(callback);
    return callback;
  }

  /** The logger of FMI 1 and 2, which takes a format and its arguments. */
  printfLogger(onMessage: (status: number, message: string) => void): Pointer {
    return this.callback(
      ['void *', 'void *', 'int', 'void *', 'str', ...VARIADIC_PARAMETERS],
      (_environment, _name, status: number, _category, format: string | null, ...captured: bigint[]) =>
        onMessage(status, formatVariadic(format ?? '', captured)),
    );
  }

  release(): void {
    for (const callback of this.callbacks.splice(0)) koffi.unregister(callback);
    for (const block of this.blocks.splice(0)) koffi.free(block);
  }

  private copy(bytes: Uint8Array): Pointer {
    const block: Pointer = koffi.alloc('uint8_t', bytes.length);
    new Uint8Array(koffi.view(block, bytes.length)).set(bytes);
    this.blocks.push(block);
    return block;
  }
}
