import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, packagePath } from 'consort/adapter';
import type { CppProgram } from 'consort/adapter/process';

const USUAL_PREFIXES = ['/usr', '/usr/local', '/opt/homebrew'];
/** Debian has `libns3-core.so`; a build from source has `libns3.41-core-default.so` or `libns3-dev-core.so`. */
const CORE_LIBRARY = /^lib(ns3(?:\.[\d.]+|-dev)?)-core(-\w+)?\.(so|dylib)$/;

type Installation = Omit<CppProgram, 'sources'> & { readonly library: string };

/** How to build against the ns-3 in this prefix, or in a usual one. Throws `InputError` if there is none. */
export function findNs3(prefix = process.env.NS3_PREFIX || undefined): Installation {
  const prefixes = prefix === undefined ? USUAL_PREFIXES : [prefix];
  for (const root of prefixes) {
    const headers = withSubfolders(join(root, 'include'), /^ns3/).find((folder) =>
      existsSync(join(folder, 'ns3/simulator.h')),
    );
    const libraries = [...withSubfolders(join(root, 'lib'), /-linux-/), join(root, 'lib64')].find((folder) =>
      namesIn(folder).some((name) => CORE_LIBRARY.test(name)),
    );
    if (headers && libraries) return describe(headers, libraries);
  }
  throw new InputError({
    path: ['prefix'],
    message:
      `ns-3 is not installed in ${prefixes.join(', ')}. Install it (Debian: apt-get install libns3-dev), or give ` +
      'the folder that holds its include/ and lib/ as "prefix" or NS3_PREFIX. The "network" adapter needs neither.',
  });
}

/** The flags come from the libraries' names, because Debian's pkg-config files for ns-3 are broken. */
function describe(headers: string, libraries: string): Installation {
  const names = namesIn(libraries);
  const [core, stem, profile = '', extension] = names
    .map((name) => CORE_LIBRARY.exec(name))
    .find(Boolean) as RegExpExecArray;
  const modules = names
    .filter(
      (name) =>
        name.startsWith(`lib${stem}-`) && name.endsWith(`${profile}.${extension}`) && !/-test\b/.test(name),
    )
    .map((name) => `-l${name.slice('lib'.length, -extension.length - 1)}`);
  const { size, mtimeMs } = statSync(join(libraries, core));
  return {
    library: realpathSync(join(libraries, core)),
    includeFolders: [packagePath('adapters/ns3/include')],
    flags: [
      '-std=c++20',
      // `-isystem /usr/include` would break the C++ library's own search order.
      ...(headers === '/usr/include' ? [] : ['-isystem', headers]),
      `-L${libraries}`,
      ...['-Xlinker', '-rpath', '-Xlinker', libraries],
      extension === 'so' ? '-Wl,--as-needed' : '-Wl,-dead_strip_dylibs',
      ...modules,
    ],
    fingerprint: `${size} ${mtimeMs}`,
  };
}

function withSubfolders(folder: string, pattern: RegExp): string[] {
  return [folder, ...namesIn(folder).flatMap((name) => (pattern.test(name) ? join(folder, name) : []))];
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
