import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  type Adapter,
  type AgentContext,
  InputError,
  isInputError,
  type KeyPath,
  type ModelArtifact,
  messageOf,
  type Problem,
  SteppedArtifact,
} from 'consort/adapter';
import { CoSimulation } from './co-simulation.js';
import { type ModelDescription, readModelDescription } from './description/model-description.js';
import { findLibrary } from './files/find-library.js';
import { unpack } from './files/unpack.js';
import { FmuLog } from './fmu-log.js';
import { Instance } from './instance.js';
import { Fmi2 } from './native/fmi2.js';
import { Fmi3 } from './native/fmi3.js';
import { Library } from './native/library.js';
import { type Options, options } from './options.js';
import { warnOfAliases } from './ports.js';
import { checkStartValues } from './start-values.js';
import { assign } from './transfer.js';

const BINDINGS = { 2: Fmi2, 3: Fmi3 };

/** Runs FMI 2 and FMI 3 co-simulation FMUs. */
const fmu: Adapter<Options> = { options, open };
export default fmu;

/** Goes as far as instantiating and setting parameters, so that whatever the FMU refuses is bad input. */
async function open(keys: Options, context: AgentContext): Promise<ModelArtifact> {
  const problems: Problem[] = [];
  /** Runs one stage. What it throws is put down to the key at `path`, so that other stages can go on. */
  const attempt = async <T>(path: KeyPath, stage: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await stage();
    } catch (error) {
      const subject = path[0] === 'path' ? `cannot use ${keys.path}: ` : '';
      for (const problem of isInputError(error) ? error.problems : [{ message: messageOf(error) }]) {
        problems.push({ path, ...problem, message: subject + problem.message });
      }
      return undefined;
    }
  };

  const files = await attempt(['path'], () => readFmu(keys.path, context));
  if (!files) throw new InputError(problems);
  const { root, description } = files;
  const instance = await attempt(['path'], () => load(root, description, keys, context));
  const starts = await attempt(['parameters'], () =>
    checkStartValues(keys.parameters, description.variables),
  );
  const step = await attempt(['step'], () => chooseStep(keys, description));
  if (!instance) throw new InputError(problems);

  const inputs = starts?.filter(({ variable }) => variable.causality === 'input') ?? [];
  const others = starts?.filter(({ variable }) => variable.causality !== 'input') ?? [];
  warnOfAliases(starts?.map(({ variable }) => variable) ?? [], context.log);
  const tolerance = keys.tolerance ?? description.defaultTolerance;
  const model = new CoSimulation(instance, description, { tolerance, inputs }, context);
  const artifact =
    step && (await attempt(['step'], () => new SteppedArtifact(model, { ...keys, step }, context.timeline)));
  if (!artifact || problems.length > 0) throw new InputError(problems);

  const { token } = description;
  const resources = join(root, 'resources');
  await attempt(['path'], () =>
    instance.instantiate({ name: context.name, token, resources, debugLog: keys.debugLog }),
  );
  if (problems.length === 0) await attempt(['parameters'], () => assign(instance, others));
  if (problems.length === 0) return artifact;
  instance.close(false);
  throw new InputError(problems);
}

async function readFmu(
  path: string,
  context: AgentContext,
): Promise<{ root: string; description: ModelDescription }> {
  const root = await unpack(context.resolve(path), context.temporaryFolder());
  const description = readModelDescription(await readFile(join(root, 'modelDescription.xml')), context.log);
  return { root, description };
}

async function load(
  root: string,
  description: ModelDescription,
  keys: Options,
  context: AgentContext,
): Promise<Instance> {
  const library = new Library(await findLibrary(root, description, context), description.identifier);
  const log = new FmuLog(context.log, description.variables, keys.debugLog);
  return new Instance(new BINDINGS[description.version](library), log);
}

function chooseStep(keys: Options, description: ModelDescription): number {
  const step = keys.step ?? description.defaultStep;
  if (step !== undefined) return step;
  throw new InputError(`"step" is missing, and ${keys.path} proposes none. Add one, such as "step: 10ms".`);
}
