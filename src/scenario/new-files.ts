import { lstatSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, isInputError, messageOf } from '../values/errors.js';

/** How to make each file or folder, by its name in the folder that they go to. */
export type NewFiles = Map<string, (path: string) => void>;

/** Makes all of them, or none: nothing that exists is replaced. Throws `InputError`. */
export function writeNewFiles(folder: string, files: NewFiles): void {
  const made: string[] = [];
  try {
    const paths = [...files.keys()].map((name) => join(folder, name));
    const taken = paths.filter((path) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken.length > 0) {
      const remedy = 'Move it away, or name another folder.';
      throw new InputError(taken.map((path) => ({ message: `${path} already exists. ${remedy}` })));
    }
    for (const [name, make] of files) {
      const path = join(folder, name);
      made.push(mkdirSync(dirname(path), { recursive: true }) ?? path);
      make(path);
    }
  } catch (error) {
    if (isInputError(error)) throw error;
    for (const path of made) rmSync(path, { recursive: true, force: true });
    throw new InputError(`${folder} cannot be written to (${messageOf(error)}). Name another folder.`);
  }
}
