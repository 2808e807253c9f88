import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ImportContext, Imported, Importer } from '../../src/scenario/importer.js';
import { Flattener } from './flatten.js';
import { Findings } from './location.js';
import { SystemReader } from './read-system.js';
import { type Resource, Resources } from './resources.js';
import type { System } from './structure.js';

/** Reads an SSP 1.0 or 2.0 system as a scenario of `fmu` agents. */
const ssp: Importer = { read };
export default ssp;

async function read(path: string, context: ImportContext): Promise<Imported> {
  const resources = new Resources(context);
  const findings = new Findings(context.log);
  const reader = new SystemReader(resources, findings);
  const description = await reader.describe(await findDescription(path, resources));
  const system = await findings.attempt(() => reader.read(description));
  findings.throwIfAny();
  return new Flattener(description.root, system as System, findings, context).flatten();
}

/** The path is an .ssd file, or a package that may name one of its variants: `system.ssp#Other.ssd`. */
async function findDescription(path: string, resources: Resources): Promise<Resource> {
  const [, shown = path, variant] = (!existsSync(path) && /^(.*\.ssp)#(.+)$/i.exec(path)) || [];
  const given = { path: resolve(shown), shown };
  return /\.ssd$/i.test(shown) ? given : resources.variant(given, variant);
}
