import { isAbsolute, resolve } from 'node:path';
import { InputError } from '../values/errors.js';
import { suggest } from '../values/suggest.js';
import type { Adapter } from './contract.js';
import { importDefault, resolvePackage } from './user-module.js';

/** Each lives in `adapters/<name>` and is loaded only when a scenario uses it. */
const BUILT_IN = ['clock', 'devs', 'fmu', 'mosaik', 'network', 'ns3', 'process', 'table'];

/** Finds an adapter by built-in name, by path, or by npm package name. Throws `InputError`. */
export async function loadAdapter(name: string, folder: string): Promise<Adapter> {
  if (BUILT_IN.includes(name)) {
    return (await import(new URL(`../../adapters/${name}/index.js`, import.meta.url).href)).default;
  }
  const isPath = name.startsWith('.') || isAbsolute(name) || /\.[cm]?[jt]s$/.test(name);
  const file = isPath ? resolve(folder, name) : await resolvePackage(name, folder);
  if (file === undefined) {
    throw new InputError(
      `there is no adapter "${name}". ${suggest(name, BUILT_IN)} ` +
        'For your own, give a path that starts with "./" or install its package beside the scenario.',
    );
  }
  const adapter = (await importDefault(file)) as Partial<Adapter> | null;
  if (typeof adapter?.open !== 'function') {
    throw new InputError(`${file} is no adapter. Its default export needs a method open(options, context).`);
  }
  return adapter as Adapter;
}
