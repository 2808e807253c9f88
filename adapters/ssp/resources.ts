import { existsSync, statSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError, messageOf } from 'consort/adapter';
import type { ImportContext } from '../../src/scenario/importer.js';
import { extract } from '../fmu/files/archive.js';
import { type Fmu, readFmu } from '../fmu/standalone/read-fmu.js';
import { type Node, readDocument } from './document.js';
import { fault, type Location } from './location.js';

/** A file or folder of a system. */
export interface Resource {
  readonly path: string;
  /** What messages call it: `system.ssp/resources/a.ssv`. */
  readonly shown: string;
  /** The unpacked archive that it lies in, which its references may not leave. */
  readonly archive?: string;
}

const DEFAULT_VARIANT = 'SystemStructure.ssd';
/** OSP's way to ask for a process of its own. The file is an ordinary FMU. */
const LOCAL_PROXY = /^proxy-?fmu:\/\/(?:localhost|127\.0\.0\.1)(?::\d+)?\/?\?file=/i;

function inside(folder: Resource, name: string): Resource {
  return { ...folder, path: join(folder.path, name), shown: join(folder.shown, name) };
}

export function folderOf(file: Resource): Resource {
  return { ...file, path: dirname(file.path), shown: dirname(file.shown) };
}

/** The file that a `source` attribute names. Nothing is ever fetched. */
export function resolveSource(source: string, base: Resource, at: Location): Resource {
  const written = source.trim().replace(LOCAL_PROXY, '').replaceAll('\\', '/');
  const reference = written.replace(/^file:(\/\/(localhost)?(?=\/))?/i, '');
  if (/^([a-z][a-z\d+.-]+:|\/\/)/i.test(reference)) {
    throw fault(
      at,
      `the source "${source}" is not a local file. Put the file beside the system, and name that.`,
    );
  }
  const candidates = [decode(reference), reference].map((name) => ({
    archive: base.archive,
    path: resolve(base.path, name),
    shown: isAbsolute(name) ? name : join(base.shown, name),
  }));
  if (candidates.some(leavesArchive)) {
    throw fault(
      at,
      `the source "${source}" lies outside the package. Pack the file with it, under resources/.`,
    );
  }
  const found = reference !== '' && candidates.find(({ path }) => existsSync(path));
  if (found) return found;
  throw fault(at, `the source "${source}" does not exist. There is no file ${candidates[0].shown}.`);
}

function leavesArchive({ archive, path }: Resource): boolean {
  const route = archive === undefined ? '' : relative(archive, path);
  return route.split(sep)[0] === '..' || isAbsolute(route);
}

/** Some tools write names as they are, so a `%` may stand for itself. */
export function decode(reference: string): string {
  try {
    return decodeURIComponent(reference);
  } catch {
    return reference;
  }
}

/** Opens each file of a system once, however many components use it. */
export class Resources {
  private readonly opened = new Map<string, Promise<unknown>>();

  constructor(private readonly context: ImportContext) {}

  document({ path, shown }: Resource, rootName: string): Promise<Node> {
    return this.once(rootName, path, () => readDocument(path, shown, rootName, this.context.log));
  }

  fmu({ path }: Resource): Promise<Fmu> {
    return this.once('fmu', path, () => readFmu(path, this.context.temporaryFolder));
  }

  /** The description in a package, zipped or not: the variant named, or else the default. */
  async variant(ssp: Resource, name = DEFAULT_VARIANT): Promise<Resource> {
    const found = inside(await this.once('ssp', ssp.path, () => this.unpack(ssp)), name);
    if (!leavesArchive(found) && existsSync(found.path)) return found;
    throw new InputError({ file: ssp.shown, message: `has no ${name} at its top level. Pack one there.` });
  }

  private async unpack(ssp: Resource): Promise<Resource> {
    const file = ssp.shown;
    if (!existsSync(ssp.path)) throw new InputError({ file, message: 'does not exist. Check the path.' });
    if (statSync(ssp.path).isDirectory()) return ssp;
    const archive = await mkdtemp(join(this.context.temporaryFolder, 'package-'));
    try {
      await extract(ssp.path, archive);
    } catch (error) {
      const reason = messageOf(error).replace(/\.$/, '');
      throw new InputError({
        file,
        message: `cannot be unpacked: ${reason}. An .ssp file is a zip archive.`,
      });
    }
    return { path: archive, shown: file, archive };
  }

  private once<T>(kind: string, path: string, open: () => Promise<T>): Promise<T> {
    const key = `${kind} ${path}`;
    if (!this.opened.has(key)) this.opened.set(key, open());
    return this.opened.get(key) as Promise<T>;
  }
}
