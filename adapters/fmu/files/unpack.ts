import { constants, createWriteStream, existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError, messageOf } from 'consort/adapter';
import yauzl from 'yauzl';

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
  if (!existsSync(join(root, 'modelDescription.xml'))) {
    throw new InputError('it has no modelDescription.xml at its top level, so it is not an FMU.');
  }
  return root;
}

async function copyFolder(source: string, root: string): Promise<void> {
  const options = { recursive: true, dereference: true, mode: constants.COPYFILE_FICLONE };
  for (const part of PARTS) {
    if (existsSync(join(source, part))) await cp(join(source, part), join(root, part), options);
  }
}

async function extract(archive: string, root: string): Promise<void> {
  // yauzl turns backslashes into slashes and then refuses absolute names and names with "..".
  // Links come out as plain files, so no later entry can leave the folder through one.
  const zip = await yauzl.openPromise(archive, { strictFileNames: false });
  for await (const entry of zip.eachEntry()) {
    const target = join(root, entry.fileName);
    const isFolder = entry.fileName.endsWith('/');
    await mkdir(isFolder ? target : dirname(target), { recursive: true });
    if (isFolder) continue;
    const executeBits = (entry.externalFileAttributes >>> 16) & 0o111;
    const file = await zip.openReadStreamPromise(entry);
    await pipeline(file, createWriteStream(target, { mode: 0o644 | executeBits }));
  }
}
