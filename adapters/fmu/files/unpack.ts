import { constants, existsSync } from 'node:fs';
import { cp, mkdtemp, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, messageOf } from 'consort/adapter';
import { MAX_XML_BYTES } from '../description/xml.js';
import { extract } from './archive.js';

const PARTS = ['modelDescription.xml', 'binaries', 'resources', 'sources'];

/**
 * Puts an FMU, zipped or not, in a new folder under `parent`. Each instance needs its own: the system loads
 * a library file once per process, so instances that shared a file would share its global variables.
 */
export async function unpack(source: string, parent: string): Promise<string> {
  const found = await stat(source).catch(() => undefined);
  if (!found) throw new InputError(`there is nothing at ${source}. Paths start at the scenario's folder.`);
  const root = await mkdtemp(join(parent, 'fmu-'));
  try {
    await (found.isDirectory() ? copyFolder(source, root) : extract(source, root));
  } catch (error) {
    const remedy = 'Give a .fmu file (a zip archive) or the folder it unpacks to.';
    throw new InputError(`it cannot be unpacked: ${messageOf(error).replace(/\.$/, '')}. ${remedy}`);
  }
  await checkDescription(root);
  return root;
}

/** Throws `InputError` unless the folder has a description that can be read whole. */
export async function checkDescription(root: string): Promise<void> {
  const description = await stat(join(root, 'modelDescription.xml')).catch(() => undefined);
  if (!description?.isFile())
    throw new InputError('it has no modelDescription.xml at its top level, so it is not an FMU.');
  if (description.size > MAX_XML_BYTES) {
    const limit = `${MAX_XML_BYTES / 2 ** 20} MiB`;
    throw new InputError(`its modelDescription.xml is larger than ${limit}. Export it with fewer variables.`);
  }
}

async function copyFolder(source: string, root: string): Promise<void> {
  const options = { recursive: true, dereference: true, mode: constants.COPYFILE_FICLONE };
  for (const part of PARTS) {
    if (existsSync(join(source, part))) await cp(join(source, part), join(root, part), options);
  }
}
