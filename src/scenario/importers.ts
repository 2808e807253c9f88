import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { withTemporaryFolder } from '../artifacts/temporary-folder.js';
import { conversionBetween } from '../coupling/units.js';
import type { LogLevel } from '../values/log.js';
import type { ImportContext, Importer } from './importer.js';

/** Each is known by its file's extension, or unpacked by a file in its folder, and is loaded only for that. */
const BUILT_IN = [
  {
    extension: /\.fmu$/i,
    marker: 'modelDescription.xml',
    load: () => import('../../adapters/fmu/standalone/index.js'),
  },
  {
    extension: /\.(ssd|ssp(#[^/]+)?)$/i,
    marker: 'SystemStructure.ssd',
    load: () => import('../../adapters/ssp/index.js'),
  },
];

export type OnLog = (entry: { readonly level: LogLevel; readonly message: string }) => void;

/** Undefined for a scenario's own file, and for anything unknown. */
export async function findImporter(path: string): Promise<Importer | undefined> {
  const found = BUILT_IN.find(
    ({ extension, marker }) => extension.test(path) || existsSync(join(path, marker)),
  );
  return found && (await found.load()).default;
}

/** Lends the work an importer's context, and removes its temporary folder however the work ends. */
export function withImportContext<T>(
  time: ImportContext['time'],
  onLog: OnLog | undefined,
  work: (context: ImportContext) => Promise<T>,
): Promise<T> {
  const at = (level: LogLevel) => (message: string) => onLog?.({ level, message });
  const log = { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
  return withTemporaryFolder('import', (temporaryFolder) =>
    work({ time, temporaryFolder, log, conversionBetween }),
  );
}
