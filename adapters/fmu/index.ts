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
import { type ModelDescription, readModelDescription } from './description/model-description.js';
import { readThresholds } from './events/thresholds.js';
import { findLibrary } from './files/find-library.js';
import { unpack } from './files/unpack.js';
import { FmuLog } from './fmu-log.js';
import { Instance } from './instance.js';
import { checkSolverKeys, chooseInterface, reachableVariables } from './interface.js';
import { CoSimulation } from './models/co-simulation.js';
import { EventCoSimulation } from './models/event-co-simulation.js';
import type { FmuModel, Parts } from './models/fmu-model.js';
import { ModelExchange } from './models/model-exchange.js';
import { Fmi1 } from './native/fmi1.js';
import { Fmi2 } from './native/fmi2.js';
import { Fmi3 } from './native/fmi3.js';
import { Library } from './native/library.js';
import { loadSundials } from './native/sundials.js';
import { type Options, options } from './options.js';
import { PortTable, warnOfAliases, withUnits } from './ports.js';
import { checkStartValues, configure } from './start-values.js';
import { type Assignment, assign } from './transfer.js';

const BINDINGS = { 1: Fmi1, 2: Fmi2, 3: Fmi3 };

type Files = Pick<Parts, 'description' | 'use'> & { readonly root: string };

/** Runs FMUs of FMI 1, 2 and 3, for co-simulation or model exchange. */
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

  const files = await attempt(['path'], () => readFmu(keys, context));
  if (!files) throw new InputError(problems);
  const { root, description } = files;
  const variables =
    (await attempt(['units'], () => withUnits(description.variables, keys.units))) ?? description.variables;
  const loaded = await attempt(['path'], () => load(files, keys, context));
  const starts = (await attempt(['parameters'], () => checkStartValues(keys.parameters, variables))) ?? [];
  const thresholds = (await attempt(['events'], () => readThresholds(keys.events, variables))) ?? [];
  const step = await attempt(['step'], () => chooseStep(keys, description));
  await attempt(['solver'], () => checkSolverKeys(files.use, keys));
  if (keys.solver === 'cvode') await attempt(['solver'], loadSundials);
  if (!loaded) throw new InputError(problems);

  const { instance, use } = loaded;
  const startInputs = starts.filter(({ variable }) => variable.causality === 'input');
  warnOfAliases(
    starts.map(({ variable }) => variable),
    context.log,
  );
  const table = new PortTable(variables, thresholds, description);
  const model = createModel({ instance, description, use, table, keys, startInputs, context });
  const artifact =
    step && (await attempt(['step'], () => new SteppedArtifact(model, { ...keys, step }, context.timeline)));
  if (!artifact || problems.length > 0) throw new InputError(problems);

  const { token } = description;
  await attempt(['path'], () =>
    instance.instantiate({ name: context.name, token, root, debugLog: keys.debugLog }),
  );
  if (problems.length > 0 && use.kind === 'cs' && use.hasEventMode) {
    instance.close(false);
    context.log.warn('the FMU declares event mode, but refuses to start with it. It is tried without.');
    return open({ ...keys, eventMode: false }, context);
  }
  if (problems.length === 0) await attempt(['parameters'], () => setParameters(instance, starts));
  if (problems.length === 0) return artifact;
  instance.close(false);
  throw new InputError(problems);
}

async function readFmu(keys: Options, context: AgentContext): Promise<Files> {
  const root = await unpack(context.resolve(keys.path), context.temporaryFolder());
  const description = readModelDescription(await readFile(join(root, 'modelDescription.xml')), context.log);
  const use = chooseInterface(description, keys);
  const variables = configure(keys.parameters, reachableVariables(description.variables, use));
  if (variables.length < description.variables.length) {
    context.log.warn('the FMU runs without event mode, so its clocks and clocked variables have no ports.');
  }
  return { root, use, description: { ...description, variables } };
}

async function load(
  { root, description, use }: Files,
  keys: Options,
  context: AgentContext,
): Promise<Pick<Parts, 'instance' | 'use'>> {
  const library = new Library(await findLibrary(root, use, context), use.identifier);
  const binding = new BINDINGS[description.version](library, use);
  const instance = new Instance(binding, new FmuLog(context.log, description.variables, keys.debugLog));
  const savesState = use.savesState && binding.has('GetFMUState') && binding.has('SetFMUState');
  return { instance, use: { ...use, savesState } };
}

function chooseStep(keys: Options, description: ModelDescription): number {
  const step = keys.step ?? description.defaultStep;
  if (step !== undefined) return step;
  throw new InputError(`"step" is missing, and ${keys.path} proposes none. Add one, such as "step: 10ms".`);
}

function createModel(parts: Parts): FmuModel {
  const { use, table } = parts;
  if (use.kind === 'me') return new ModelExchange(parts);
  return use.hasEventMode || table.thresholds.length > 0
    ? new EventCoSimulation(parts)
    : new CoSimulation(parts);
}

/** Sets all start values but those of inputs. Structural parameters go first, since they size the others. */
function setParameters(instance: Instance, starts: readonly Assignment[]): void {
  const structural = starts.filter(({ variable }) => variable.causality === 'structuralParameter');
  if (structural.length > 0) {
    instance.method('EnterConfigurationMode')();
    assign(instance, structural);
    instance.method('ExitConfigurationMode')();
  }
  const others = starts.filter(
    (start) => start.variable.causality !== 'input' && !structural.includes(start),
  );
  assign(instance, others);
}
