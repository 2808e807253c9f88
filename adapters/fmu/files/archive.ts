import { createWriteStream } from 'node:fs';
import { link, mkdir, stat } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import yauzl, { type Entry, type ZipFile } from 'yauzl';

const MAX_ENTRIES = 100_000;
const MAX_BYTES = 4 * 2 ** 30;
const MAX_DEPTH = 64;
const MAX_LINK_BYTES = 4096;
const MAX_LINK_HOPS = 16;

/**
 * Unpacks a zip archive into `root`. The whole listing is checked before anything is written, and yauzl
 * holds each entry to its listed size. No symbolic link is ever made, so nothing can be written through one:
 * a link to a file of the archive becomes a second name for it.
 */
export async function extract(archive: string, root: string): Promise<void> {
  // Opening a pipe would wait for its writer.
  if (!(await stat(archive)).isFile()) throw new Error('it is a pipe or a device');
  // yauzl turns backslashes into slashes and then refuses absolute names and names with "..".
  const zip = await yauzl.openPromise(archive, { strictFileNames: false, autoClose: false });
  try {
    const entries = await list(zip);
    const links = await readLinks(zip, entries.filter(isLink));
    const files = new Set<string>();
    for (const entry of entries.filter((one) => !isLink(one))) {
      const target = join(root, entry.fileName);
      const isFolder = entry.fileName.endsWith('/');
      await mkdir(isFolder ? target : dirname(target), { recursive: true });
      if (isFolder) continue;
      const mode = 0o644 | (modeOf(entry) & 0o111);
      await pipeline(await zip.openReadStreamPromise(entry), createWriteStream(target, { mode }));
      files.add(posix.normalize(entry.fileName));
    }
    for (const name of links.keys()) {
      let file = name;
      for (let hop = 0; hop < MAX_LINK_HOPS; hop++) file = links.get(file) ?? file;
      if (!files.has(file) || files.has(name)) continue;
      await mkdir(dirname(join(root, name)), { recursive: true });
      await link(join(root, file), join(root, name));
    }
  } finally {
    zip.close();
  }
}

async function list(zip: ZipFile): Promise<Entry[]> {
  if (zip.entryCount > MAX_ENTRIES) throw new Error(`it has more than ${MAX_ENTRIES} entries`);
  const entries: Entry[] = [];
  let bytes = 0;
  for await (const entry of zip.eachEntry()) {
    bytes += entry.uncompressedSize;
    if (bytes > MAX_BYTES) throw new Error(`it holds more than ${MAX_BYTES / 2 ** 30} GiB`);
    if (entry.fileName.split('/').length > MAX_DEPTH) {
      throw new Error(`it nests folders more than ${MAX_DEPTH} deep`);
    }
    entries.push(entry);
  }
  return entries;
}

/** Where each link points, from the top of the archive. */
async function readLinks(zip: ZipFile, entries: readonly Entry[]): Promise<Map<string, string>> {
  const links = new Map<string, string>();
  for (const entry of entries) {
    const name = posix.normalize(entry.fileName);
    if (entry.uncompressedSize > MAX_LINK_BYTES) throw new Error(`the link ${name} is too long`);
    const written = (await text(await zip.openReadStreamPromise(entry))).replaceAll('\\', '/');
    const target = posix.join(posix.dirname(name), written);
    if (/^(\/|[a-z]:)/i.test(written) || target.split('/')[0] === '..') {
      throw new Error(`the link ${name} points outside the archive`);
    }
    links.set(name, target);
  }
  return links;
}

function modeOf(entry: Entry): number {
  return entry.externalFileAttributes >>> 16;
}

function isLink(entry: Entry): boolean {
  return (modeOf(entry) & 0o170000) === 0o120000;
}
