import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LEFTOVERS } from '../../src/cli/starters.js';
import { ROOT } from './project.js';

/** The files under a folder of the project, by their paths from its root. */
export function filesIn(folder) {
  return readdirSync(join(ROOT, folder), { withFileTypes: true })
    .filter(({ name }) => !LEFTOVERS.includes(name))
    .flatMap((entry) =>
      entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`,
    );
}

export const read = (file) => readFileSync(join(ROOT, file), 'utf8');
