import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { AgentContext } from './contract.js';

export function cacheFolder(): string {
  const { CONSORT_CACHE, XDG_CACHE_HOME } = process.env;
  return CONSORT_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'consort');
}

/**
 * The folder that `build` fills from these inputs, built on first use and kept in the user's cache.
 * Processes may race: each builds apart, and the first to finish is kept. Where the cache cannot be
 * written, the build lasts for this run only.
 *
 * @param inputs Everything the result depends on: sources, flags, the compiler's version.
 */
export async function cachedBuild(
  kind: string,
  inputs: Iterable<string | Uint8Array>,
  context: Pick<AgentContext, 'temporaryFolder'>,
  build: (folder: string) => Promise<void>,
): Promise<string> {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  for (const input of inputs) hash.update(`\n${input.length}\n`).update(input);
  const parent = join(cacheFolder(), kind);
  const folder = join(parent, hash.digest('hex').slice(0, 32));
  if (existsSync(folder)) return folder;

  const draft = await mkdir(parent, { recursive: true })
    .then(() => mkdtemp(`${folder}-`))
    .catch(() => undefined);
  if (draft === undefined) {
    const uncached = await mkdtemp(join(context.temporaryFolder(), `${kind}-`));
    await build(uncached);
    return uncached;
  }
  try {
    await build(draft);
    await rename(draft, folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error;
    });
    return folder;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}
