import { existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type AgentContext, InputError, type Log } from 'consort/adapter';
import { type Build, readBuildDescription } from '../description/build-description.js';
import type { FmuInterface } from '../description/model-description.js';
import { compile } from './compile.js';
import { listPlatforms } from './list-platforms.js';
import { BINARY_FOLDERS, IS_SUPPORTED, LIBRARY_EXTENSION, PLATFORM } from './platform.js';

/** The library of the FMU unpacked at `root`: the one it brings for this machine, or one built for it. */
export async function findLibrary(
  root: string,
  description: FmuInterface,
  context: AgentContext,
): Promise<string> {
  if (!IS_SUPPORTED) throw new InputError(`FMUs run on x86-64 and ARM64 only, and this is ${PLATFORM}.`);
  const binaries = join(root, 'binaries');
  const name = description.identifier + LIBRARY_EXTENSION;
  const shipped = await findBinary(binaries, name, context.log);
  if (shipped) return shipped;

  const sources = join(root, 'sources');
  const build = await findBuild(sources, description, context.log);
  if (!build) {
    const others = (await listPlatforms(root)).filter((folder) => !BINARY_FOLDERS.includes(folder));
    const only = others.length > 0 ? ` (it has binaries for ${others.join(', ')})` : '';
    throw new InputError(
      `it has no ${name} for ${PLATFORM}${only} and lists no sources to compile. ` +
        'Export it for this platform, or with its source code.',
    );
  }
  const library = join(binaries, PLATFORM, name);
  await mkdir(join(binaries, PLATFORM), { recursive: true });
  await copyFile(await compile(sources, build, context), library);
  return library;
}

async function findBinary(binaries: string, name: string, log: Log): Promise<string | undefined> {
  for (const folder of BINARY_FOLDERS) {
    const libraries = (await list(join(binaries, folder))).filter((file) => file.endsWith(LIBRARY_EXTENSION));
    if (libraries.includes(name)) return join(binaries, folder, name);
    if (libraries.length === 1) {
      log.warn(`the FMU has no binaries/${folder}/${name}. Its only library, ${libraries[0]}, is used.`);
      return join(binaries, folder, libraries[0]);
    }
  }
  return undefined;
}

async function findBuild(sources: string, model: FmuInterface, log: Log): Promise<Build | undefined> {
  if (!existsSync(sources)) return undefined;
  const file = join(sources, 'buildDescription.xml');
  const described = existsSync(file)
    ? readBuildDescription(await readFile(file), model.identifier, PLATFORM, log)
    : undefined;
  if (described || model.sourceFiles.length === 0) return described;
  return { sets: [{ files: model.sourceFiles, flags: [] }], libraries: [] };
}

function list(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}
