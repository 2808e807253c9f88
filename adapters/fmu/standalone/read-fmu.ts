import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, type Log } from 'consort/adapter';
import { type ModelDescription, readModelDescription } from '../description/model-description.js';
import type { Variable } from '../description/variable.js';
import { child, type Element, parseXml } from '../description/xml.js';
import { checkDescription, unpack } from '../files/unpack.js';
import type { Experiment } from './experiment.js';

/** All that an FMU tells without its code. */
export interface Fmu {
  /** The folder that holds its files. */
  readonly root: string;
  readonly xml: Element;
  readonly description: ModelDescription;
  readonly variables: ReadonlyMap<string, Variable>;
  readonly experiment: Experiment;
}

/** The agent reads the description again as it opens, and warns then. */
const SILENT: Log = { debug() {}, info() {}, warn() {}, error() {} };

/** Throws `InputError`, with a sentence whose subject is "it". */
export async function readFmu(path: string, temporaryFolder: string, log = SILENT): Promise<Fmu> {
  const found = await stat(path).catch(() => undefined);
  if (!found) throw new InputError('it does not exist. Check the path.');
  const isUnpacked = existsSync(join(path, 'modelDescription.xml'));
  if (isUnpacked) await checkDescription(path);
  const root = isUnpacked ? path : await unpack(path, temporaryFolder);
  const bytes = await readFile(join(root, 'modelDescription.xml')).catch(({ code }) => {
    throw new InputError(`its modelDescription.xml cannot be read (${code}). Check its permissions.`);
  });
  const description = readModelDescription(bytes, log);
  const xml = parseXml(bytes, 'modelDescription.xml', SILENT);
  const { startTime, stopTime } = child(xml, 'DefaultExperiment')?.attributes ?? {};
  return {
    root,
    xml,
    description,
    variables: new Map(description.variables.map((variable) => [variable.name, variable])),
    experiment: {
      start: finite(startTime),
      stop: finite(stopTime),
      step: description.defaultStep,
      tolerance: description.defaultTolerance,
    },
  };
}

function finite(text: string | undefined): number | undefined {
  return text?.trim() && Number.isFinite(Number(text)) ? Number(text) : undefined;
}
