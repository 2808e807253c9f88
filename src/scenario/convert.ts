import { cpSync, lstatSync, mkdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Document, isCollection, isScalar, visit } from 'yaml';
import { InputError, messageOf } from '../values/errors.js';
import type { Imported } from './importer.js';
import type { OnLog } from './importers.js';
import { type LoadOptions, withScenario } from './load.js';
import { refusal } from './source.js';

const SCENARIO_FILE = 'scenario.yaml';

/**
 * Writes an FMU or SSP file as a scenario, with copies of all that it needs, and returns the names written.
 * Throws `InputError`, and then leaves nothing behind.
 */
export function convert(
  file: string,
  folder: string,
  options: LoadOptions & { readonly onLog?: OnLog } = {},
): Promise<string[]> {
  return withScenario(file, options, async ({ source, problems, imported }) => {
    if (!imported) throw new InputError({ file, message: 'needs no converting. Give an SSP or FMU file.' });
    if (problems.length > 0) throw refusal(source, problems);
    const names = [SCENARIO_FILE, ...imported.files];
    try {
      write(folder, names, imported, toYaml(source.data, basename(file)));
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`${folder} cannot be written to (${messageOf(error)}). Name another folder.`);
    }
    return names;
  });
}

function write(folder: string, names: readonly string[], imported: Imported, text: string): void {
  const paths = names.map((name) => join(folder, name));
  const taken = paths.filter((path) => lstatSync(path, { throwIfNoEntry: false }));
  if (taken.length > 0) {
    const remedy = 'Move it away, or name another folder.';
    throw new InputError(taken.map((path) => ({ message: `${path} already exists. ${remedy}` })));
  }
  const created = mkdirSync(folder, { recursive: true });
  try {
    for (const name of imported.files) {
      const original = realpathSync(join(imported.folder, name));
      cpSync(original, join(folder, name), { recursive: true, dereference: true });
    }
    writeFileSync(join(folder, SCENARIO_FILE), text);
  } catch (error) {
    for (const path of created ? [created] : paths) rmSync(path, { recursive: true, force: true });
    throw error;
  }
}

/** One line for each coupling, as people write them. */
function toYaml(data: unknown, origin: string): string {
  const document = new Document(data, { aliasDuplicateObjects: false, merge: true });
  document.commentBefore = ` Converted from ${JSON.stringify(origin)}.`;
  const couplings = document.get('couplings');
  visit(document, {
    Collection(_, node, ancestors) {
      const isNumbers = node.items.every((item) => isScalar(item) && typeof item.value === 'number');
      if (isNumbers || (isCollection(couplings) && ancestors.includes(couplings))) node.flow = true;
    },
  });
  return document.toString({ lineWidth: 0 });
}
