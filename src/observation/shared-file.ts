import { closeSync, ftruncateSync, openSync, rmSync } from 'node:fs';
import koffi from 'koffi';

const READ_AND_WRITE = 3;
const MAP_SHARED = 1;

/**
 * Memory that is also a file, so another process can read it at any time, even after this one has crashed.
 * Where files cannot be mapped (Windows), it is ordinary memory and there is no file.
 */
export function mapFile(path: string, bytes: number): ArrayBuffer {
  if (process.platform === 'win32') return new ArrayBuffer(bytes);
  const file = openSync(path, 'w+');
  try {
    ftruncateSync(file, bytes);
    const mmap = koffi.load(null).func('intptr_t mmap(void *, size_t, int, int, int, long)');
    const address = BigInt(mmap(null, bytes, READ_AND_WRITE, MAP_SHARED, file, 0));
    if (address !== -1n) return koffi.view(address, bytes);
    rmSync(path);
    return new ArrayBuffer(bytes);
  } finally {
    closeSync(file);
  }
}
