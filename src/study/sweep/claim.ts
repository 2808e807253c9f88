import { closeSync, existsSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import koffi from 'koffi';
import { InputError, isInputError, messageOf } from '../../values/errors.js';
import { CASES_FOLDER } from './cases.js';
import { SUMMARY_FILE } from './summary.js';

const EXCLUSIVE = 2;
const WITHOUT_WAITING = 4;

type Release = () => void;

/**
 * Makes the sweep's folder ready, and keeps other sweeps out of it until it is released. An earlier sweep's
 * table goes, so that it cannot be taken for this one's. Throws `InputError`.
 */
export function claimFolder(out: string, force: boolean): Release {
  if (!force && existsSync(join(out, SUMMARY_FILE)) && !existsSync(join(out, CASES_FOLDER))) {
    const message = `holds a ${SUMMARY_FILE} that is no sweep's. Choose another --out, or add --force to replace it.`;
    throw new InputError({ file: out, message });
  }
  let release: Release | undefined;
  try {
    mkdirSync(join(out, CASES_FOLDER), { recursive: true });
    release = lock(out);
    rmSync(join(out, SUMMARY_FILE), { force: true });
    return release;
  } catch (error) {
    release?.();
    if (isInputError(error)) throw error;
    const message = `cannot hold a sweep (${messageOf(error)}). Choose another --out.`;
    throw new InputError({ file: out, message });
  }
}

/**
 * The system frees this lock however the process ends, so a killed sweep leaves nothing in the way of the next.
 * Where a folder cannot be locked (Windows, some network file systems), the sweep goes on without.
 */
function lock(folder: string): Release {
  if (process.platform === 'win32') return () => {};
  const flock = koffi.load(null).func('int flock(int, int)');
  const handle = openSync(folder, 'r');
  const isTaken = flock(handle, EXCLUSIVE | WITHOUT_WAITING) !== 0 && koffi.errno() === koffi.os.errno.EAGAIN;
  if (!isTaken) return () => closeSync(handle);
  closeSync(handle);
  const message = 'is in use by another sweep. Wait for that to end, or choose another --out.';
  throw new InputError({ file: folder, message });
}
