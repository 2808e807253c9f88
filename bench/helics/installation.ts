import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('driver.cpp', import.meta.url));

const drivers = new Map<string, string>();

function isInstalledIn(prefix: string): boolean {
  return existsSync(join(prefix, 'include/helics/helics.h'));
}

/** The prefix that HELICS is installed in, if any. */
export function findHelics(): string | undefined {
  const named = process.env.HELICS_PREFIX;
  if (!named) return ['/usr/local', '/usr'].find(isInstalledIn);
  if (isInstalledIn(named)) return resolve(named);
  throw new Error(`HELICS_PREFIX is ${named}, which has no include/helics/helics.h. Correct or unset it.`);
}

/** The path of the driver, which is compiled on first use and lasts until this process exits. */
export function compiledDriver(prefix: string): string {
  const known = drivers.get(prefix);
  if (known) return known;
  const folder = mkdtempSync(join(tmpdir(), 'consort-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const driver = join(folder, 'driver');
  const libraries = ['lib', 'lib64'].map((name) => resolve(prefix, name));
  execFileSync('c++', [
    ...['-std=c++17', '-O2', '-pthread', `-I${join(prefix, 'include')}`, SOURCE, '-o', driver],
    ...libraries.flatMap((path) => [`-L${path}`, `-Wl,-rpath,${path}`]),
    '-lhelics',
  ]);
  drivers.set(prefix, driver);
  return driver;
}
