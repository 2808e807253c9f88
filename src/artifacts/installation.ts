import { accessSync, constants, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';

/** Node scans a CommonJS package for its exports before it imports it, which triples the time for a large one. */
export const requirePackage = createRequire(import.meta.url);
const packageRoot = dirname(requirePackage.resolve('consort/package.json'));

const manifest: {
  version: string;
  exports: Record<string, { default?: string }>;
} = requirePackage('consort/package.json');

export const version: string = manifest.version;

/** The file behind each name that this package can be imported by. */
export function entryPoints(): Record<string, string> {
  const entries = Object.entries(manifest.exports).flatMap(([entry, { default: file }]) =>
    file ? [[`consort${entry.slice(1)}`, packagePath(file)]] : [],
  );
  return Object.fromEntries(entries);
}

/** The absolute path of a file that ships with Consort, given from the package's root. */
export function packagePath(...parts: readonly string[]): string {
  return join(packageRoot, ...parts);
}

/** Looks for a program on the PATH, then in the `sbin` folders, which Debian leaves off a user's PATH. */
export function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/local/sbin', '/usr/sbin'];
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return folders
    .filter((folder) => folder !== '')
    .map((folder) => join(folder, file))
    .find(isExecutable);
}

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
