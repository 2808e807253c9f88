import { storageKey, type Variable, type Version } from './variable.js';
import { child, children, type Element } from './xml.js';

/** How a model's variables hang together. */
export interface Structure {
  /** In FMI 3 these count variables, which may be arrays, so the instance has the last word. */
  readonly stateCount: number;
  readonly indicatorCount: number;
  /** The variables that this one follows without delay, or undefined for all inputs. */
  dependenciesOf(variable: Variable): readonly Variable[] | undefined;
}

/** What the file says of each variable, by storage key. Lists can be long, so they are parsed on demand. */
type Lists = Map<string, () => Variable[] | undefined>;

/** @param declared One variable per element of `<ModelVariables>`. */
export function readStructure(root: Element, version: Version, declared: readonly Variable[]): Structure {
  const structure = child(root, 'ModelStructure');
  const elements = child(root, 'ModelVariables')?.children ?? [];
  const { numberOfContinuousStates, numberOfEventIndicators } = root.attributes;
  const listed = (fmi2: string, fmi3: string): Element[] =>
    version === 3 ? children(structure, fmi3) : children(child(structure, fmi2), 'Unknown');
  const derivatives = listed('Derivatives', 'ContinuousStateDerivative');

  // FMI 1 points at a variable by name, FMI 2 by position and FMI 3 by value reference.
  const positions = new Map<string | undefined, number>();
  for (const [at, { name, reference }] of declared.entries()) {
    if (version !== 2) positions.set(version === 1 ? name : String(reference), at);
  }
  const positionOf = (id: string | undefined): number =>
    version === 2 ? Number(id) - 1 : (positions.get(id?.trim()) ?? -1);
  const resolve = (ids: readonly string[]): Variable[] => ids.flatMap((id) => declared[positionOf(id)] ?? []);

  const lists: Lists = new Map();
  for (const { attributes } of derivatives) {
    const element = elements[positionOf(attributes.index ?? attributes.valueReference)];
    const typed = version === 3 ? element : child(element, 'Real');
    for (const state of resolve([typed?.attributes.derivative ?? ''])) lists.set(storageKey(state), () => []);
  }
  for (const { attributes } of listed('Outputs', 'Output')) {
    const { index, valueReference, dependencies } = attributes;
    for (const output of resolve([index ?? valueReference ?? ''])) {
      lists.set(storageKey(output), () =>
        dependencies === undefined ? undefined : resolve(dependencies.match(/\S+/g) ?? []),
      );
    }
  }
  for (const [at, element] of version === 1 ? elements.entries() : []) {
    const direct = child(element, 'DirectDependency');
    if (direct) lists.set(storageKey(declared[at]), () => resolve(direct.children.map(({ text }) => text)));
  }

  return {
    stateCount: version === 1 ? count(numberOfContinuousStates) : derivatives.length,
    indicatorCount:
      version === 3 ? children(structure, 'EventIndicator').length : count(numberOfEventIndicators),
    dependenciesOf(variable) {
      const list = lists.get(storageKey(variable));
      if (list) return list();
      return followsNothingElse(variable) ? [variable] : undefined;
    },
  };
}

function followsNothingElse({ causality, variability = '' }: Variable): boolean {
  return !['local', 'output'].includes(causality) || ['constant', 'fixed'].includes(variability);
}

function count(text: string | undefined): number {
  return /^\s*\d+\s*$/.test(text ?? '') ? Number(text) : 0;
}
