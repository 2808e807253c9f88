import { basename, dirname, resolve } from 'node:path';
import { InputError, type Log } from 'consort/adapter';
import type { ImportContext, Imported, Importer, Inspection } from '../../../src/scenario/importer.js';
import { chooseSpan, chooseSteps } from './experiment.js';
import { OBSERVER, reservedNames, uniqueName } from './names.js';
import { type Fmu, readFmu } from './read-fmu.js';
import { showSummary } from './show-summary.js';
import { summarize } from './summary.js';

/** Reads one FMU as the scenario of its default experiment. */
const standalone: Importer = { read, inspect };
export default standalone;

async function read(file: string, context: ImportContext): Promise<Imported> {
  const fmu = await open(file, context);
  const path = basename(resolve(file));
  const name = uniqueName(path.replace(/\.fmu$/i, ''), reservedNames());
  const time = chooseSpan(fmu.experiment, context);
  const [step] = chooseSteps([fmu.experiment.step], time, context);
  const ports = recorded(fmu).map((variable) => `${name}.${variable}`);
  if (ports.length === 0) context.log.warn(`${file} has no variable that changes, so nothing is recorded.`);
  return {
    data: {
      version: 1,
      time,
      agents: { [name]: { adapter: 'fmu', path, step } },
      ...(ports.length > 0 && { observers: { [OBSERVER]: { ports } } }),
    },
    folder: dirname(resolve(file)),
    files: [path],
    soleAgent: name,
    locate: (problem) => ({ file: `${file}:`, ...problem }),
  };
}

async function inspect(file: string, context: ImportContext): Promise<Inspection> {
  const facts = await summarize(await open(file, context, context.log));
  return { facts, lines: showSummary(facts) };
}

async function open(file: string, { temporaryFolder }: ImportContext, log?: Log): Promise<Fmu> {
  try {
    return await readFmu(file, temporaryFolder, log);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.problems.map((problem) => ({ file: `${file}:`, ...problem })));
  }
}

/** Its outputs. A model exported without any has its results in its local variables. */
function recorded({ variables }: Fmu): string[] {
  const all = [...variables.values()];
  const outputs = all.filter(({ causality }) => causality === 'output');
  const changing = all.filter(
    ({ causality, variability = '' }) =>
      causality === 'local' && !['constant', 'fixed'].includes(variability),
  );
  return (outputs.length > 0 ? outputs : changing).map(({ name }) => name);
}
