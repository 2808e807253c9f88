import { InputError, type Log, type Port, suggest } from 'consort/adapter';
import type { Structure } from './description/model-structure.js';
import { type BaseType, isClocked, isInput, storageKey, type Variable } from './description/variable.js';
import type { Threshold } from './events/thresholds.js';

const PORT_TYPES: Partial<Record<BaseType, 'real' | 'boolean' | 'string' | 'bytes'>> = {
  Float32: 'real',
  Float64: 'real',
  Boolean: 'boolean',
  String: 'string',
  Binary: 'bytes',
  Clock: 'boolean',
};

/** An FMU's ports. The outputs are its variables, in their order, and then its thresholds. */
export class PortTable {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly inputVariables: readonly Variable[];

  constructor(
    readonly variables: readonly Variable[],
    readonly thresholds: readonly Threshold[],
    private readonly structure: Structure,
  ) {
    this.inputVariables = variables.filter(isInput);
    // Any value ticks a clock. A clocked input holds its value until its clock ticks.
    this.inputs = this.inputVariables.map((variable) =>
      variable.type === 'Clock'
        ? { ...portOf(variable), type: 'any' }
        : { ...portOf(variable), kind: 'signal' },
    );
    const events = thresholds.map(({ name }): Port => ({ name, type: 'boolean', kind: 'event' }));
    this.outputs = [...variables.map(portOf), ...events];
  }

  /** The inputs that an output follows without delay. */
  dependencies(output: number): number[] {
    const { variables, thresholds, inputVariables } = this;
    const sources = thresholds[output - variables.length]?.condition.variables ?? [variables[output]];
    const lists = sources.map((variable) => this.structure.dependenciesOf(variable));
    if (lists.includes(undefined)) return [...inputVariables.keys()];
    const followed = new Set(lists.flatMap((list) => list?.map(storageKey) ?? []));
    return [...inputVariables.keys()].filter((port) => followed.has(storageKey(inputVariables[port])));
  }
}

function portOf(variable: Variable): Port {
  const { name, type, dimensions, unit, unitDefinition, relative } = variable;
  const element = PORT_TYPES[type] ?? 'integer';
  return {
    name,
    type: dimensions ? `${element}[]` : element,
    kind: isClocked(variable) ? 'event' : 'signal',
    ...(unit && { unit }),
    ...(unitDefinition && { unitDefinition }),
    ...(relative && { relative }),
  };
}

/** The variables with the `units` key applied. That renames a unit; it converts no value. */
export function withUnits(
  variables: readonly Variable[],
  units: Readonly<Record<string, string | null>>,
): readonly Variable[] {
  if (Object.keys(units).length === 0) return variables;
  const names = new Set(variables.map(({ name }) => name));
  const problems = Object.keys(units)
    .filter((name) => !names.has(name))
    .map((name) => ({
      path: ['units', name],
      inKey: true,
      message: `the FMU has no variable "${name}". ${suggest(name, [...names])}`,
    }));
  if (problems.length > 0) throw new InputError(problems);
  return variables.map((variable) =>
    Object.hasOwn(units, variable.name)
      ? { ...variable, unit: units[variable.name] ?? undefined, unitDefinition: undefined }
      : variable,
  );
}

/** Warns where the scenario sets one value under two names. */
export function warnOfAliases(written: readonly Variable[], log: Log): void {
  const names = new Map<string, string>();
  for (const variable of written) {
    const other = names.get(storageKey(variable));
    if (other === undefined) names.set(storageKey(variable), variable.name);
    else log.warn(`"${other}" and "${variable.name}" are one variable of the FMU. The value set last wins.`);
  }
}
