import { readdir } from 'node:fs/promises';
import { join } from 'node:path';

const LIBRARY = /\.(so|dll|dylib)$/i;

/** The folders under an unpacked FMU's `binaries` that hold a library. Some exporters add empty ones. */
export async function listPlatforms(root: string): Promise<string[]> {
  const list = (...path: string[]): Promise<string[]> =>
    readdir(join(root, 'binaries', ...path)).catch(() => []);
  const platforms: string[] = [];
  for (const folder of (await list()).sort()) {
    if ((await list(folder)).some((file) => LIBRARY.test(file))) platforms.push(folder);
  }
  return platforms;
}
