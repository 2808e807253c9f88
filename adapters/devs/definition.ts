import { types } from 'node:util';
import { InputError, type Port, type Problem, readPorts, showValue } from 'consort/adapter';
import { type Coupling, readCouplings } from './couplings.js';
import { checkMembers } from './members.js';
import type { AtomicModel } from './model.js';
import type { Report } from './ports.js';

interface Ported {
  /** The names that lead to a component, joined by dots. Empty for the outermost model. */
  readonly path: string;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
}

export interface AtomicDefinition extends Ported {
  readonly model: AtomicModel;
}

export interface CoupledDefinition extends Ported {
  readonly components: ReadonlyMap<string, Definition>;
  readonly couplings: readonly Coupling[];
}

/** A model whose form has been checked. */
export type Definition = AtomicDefinition | CoupledDefinition;

/** Checks what the factory in `module` returned. Throws an `InputError` that lists every fault. */
export function define(model: unknown, module: string): Definition {
  const reader = new DefinitionReader(module);
  const definition = reader.read(model, '');
  if (definition && reader.problems.length === 0) return definition;
  throw new InputError(reader.problems);
}

class DefinitionReader {
  readonly problems: Problem[] = [];
  private readonly paths = new Map<object, string>();

  constructor(private readonly module: string) {}

  read(model: unknown, path: string): Definition | undefined {
    const where = path ? `${this.module}, component "${path}"` : this.module;
    const report: Report = (fault) => this.problems.push({ path: ['module'], message: `${where}: ${fault}` });
    if (!isMap(model)) {
      report(`expected a model, but got ${showValue(model)}. ${remedyFor(model)}`);
      return undefined;
    }
    const twin = this.paths.get(model);
    if (twin !== undefined) {
      const other = twin ? `component "${twin}"` : 'the outermost model';
      report(`it is the same object as ${other}, so they would share state. Build each one separately.`);
      return undefined;
    }
    this.paths.set(model, path);

    checkMembers(model, report);
    const inputs = readPorts(model.inputs, 'input', report);
    const outputs = readPorts(model.outputs, 'output', report);
    if (model.components === undefined) return { path, inputs, outputs, model };

    for (const { name } of [...inputs, ...outputs]) {
      if (name.includes('.')) report(`port "${name}" of a coupled model cannot have a dot. Rename it.`);
    }
    const { components, broken } = this.readComponents(model.components, path, report);
    const couplings = readCouplings(model.couplings, { inputs, outputs, components, broken }, report);
    return { path, inputs, outputs, components, couplings };
  }

  private readComponents(
    declared: unknown,
    path: string,
    report: Report,
  ): { components: Map<string, Definition>; broken: Set<string> } {
    const components = new Map<string, Definition>();
    const broken = new Set<string>();
    if (!isMap(declared)) {
      report(`"components" must be an object that maps names to models, not ${showValue(declared)}.`);
      return { components, broken };
    }
    for (const [name, model] of Object.entries(declared)) {
      if (name === '' || name.includes('.')) report(`component "${name}" needs a name without a dot.`);
      const component = this.read(model, path ? `${path}.${name}` : name);
      if (component) components.set(name, component);
      else broken.add(name);
    }
    return { components, broken };
  }
}

function isMap(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return !Array.isArray(value) && !types.isPromise(value) && !types.isMap(value);
}

function remedyFor(notModel: unknown): string {
  if (typeof notModel === 'function') return 'Call it to build the model.';
  if (types.isPromise(notModel)) return 'Await it.';
  return 'Return an object, as in () => ({ inputs, outputs, timeAdvance() {} }).';
}
