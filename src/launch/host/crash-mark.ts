import { constants } from 'node:os';
import koffi from 'koffi';
import { mapFile } from '../../observation/shared-file.js';

const STACK_BYTES = 64 * 1024;
const FATAL = ['SIGSEGV', 'SIGBUS', 'SIGILL', 'SIGFPE', 'SIGABRT'] as const;
/** The C library's `struct sigaction` on 64-bit Linux, and two of its flags. */
const ACTION = { bytes: 152, handler: 0, flags: 136 };
const ON_STACK = 0x08000000;
const ONCE = 0x80000000;

/**
 * A crash ends all threads of a process alike. To tell which one crashed, each takes fatal signals on a
 * stack that is a file: the kernel writes the signal's frame there, and the other files stay all zeros.
 */
export function markCrashesIn(path: string): void {
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) return;
  const libc = koffi.load(null);
  const stack = koffi.address(mapFile(path, STACK_BYTES));
  libc.func('int sigaltstack(void *, void *)')(new BigUint64Array([stack, 0n, BigInt(STACK_BYTES)]), null);
  const sigaction = libc.func('int sigaction(int, void *, void *)');
  for (const name of FATAL) {
    const action = Buffer.alloc(ACTION.bytes);
    sigaction(constants.signals[name], null, action);
    let flags = action.readUInt32LE(ACTION.flags) | ON_STACK;
    // With no handler there would be no frame. This one raises the signal again, now to its usual effect.
    if (action.readBigUInt64LE(ACTION.handler) === 0n) {
      action.writeBigUInt64LE(BigInt(libc.symbol('raise')), ACTION.handler);
      flags |= ONCE;
    }
    action.writeInt32LE(flags, ACTION.flags);
    sigaction(constants.signals[name], action, null);
  }
}
