import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, packagePath } from 'consort/adapter';
import type { CppProgram } from 'consort/adapter/process';

const USUAL_PREFIXES = ['/usr', '/usr/local', '/opt/simgrid', '/opt/homebrew'];
const LIBRARY = process.platform === 'darwin' ? 'libsimgrid.dylib' : 'libsimgrid.so';

type Installation = Required<Omit<CppProgram, 'sources'>> & { readonly library: string };

/** How to build against the SimGrid in this prefix, or in a usual one. Throws `InputError` if there is none. */
export function findSimGrid(prefix = process.env.SIMGRID_PREFIX || undefined): Installation {
  const prefixes = prefix === undefined ? USUAL_PREFIXES : [prefix];
  for (const root of prefixes) {
    const headers = join(root, 'include');
    const library = existsSync(join(headers, 'simgrid/s4u.hpp')) && findLibrary(root);
    if (!library) continue;
    const { size, mtimeMs } = statSync(library);
    // The compiler's own folder must keep its place in the search order.
    const search = root === '/usr' ? [] : ['-isystem', headers];
    return {
      library: realpathSync(library),
      includeFolders: [packagePath('adapters/simgrid/include')],
      flags: [...search, library, '-Xlinker', '-rpath', '-Xlinker', dirname(library)],
      fingerprint: `${size} ${mtimeMs}`,
    };
  }
  throw new InputError({
    path: ['prefix'],
    message:
      `SimGrid is not installed in ${prefixes.join(', ')}. Install it (Debian: apt-get install libsimgrid-dev), ` +
      'or give the folder that holds its include/ and lib/ as "prefix" or SIMGRID_PREFIX. ' +
      'The "actors" adapter needs neither.',
  });
}

/** Debian keeps libraries in a folder for each architecture, such as `lib/x86_64-linux-gnu`. */
function findLibrary(root: string): string | undefined {
  const lib = join(root, 'lib');
  const architectures = existsSync(lib) ? readdirSync(lib).filter((name) => name.includes('-linux-')) : [];
  return [lib, join(root, 'lib64'), ...architectures.sort().map((name) => join(lib, name))]
    .map((folder) => join(folder, LIBRARY))
    .find((path) => existsSync(path));
}
