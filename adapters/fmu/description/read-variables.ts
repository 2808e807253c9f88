import { InputError, type Log } from 'consort/adapter';
import { readNumber, readTypes, readUnits } from './definitions.js';
import {
  type BaseType,
  type ClockTiming,
  type Dimension,
  isIntegerType,
  type Variable,
  type Version,
} from './variable.js';
import { child, children, type Element, isTrue } from './xml.js';

const OLD_NAMES: Record<string, BaseType> = { Real: 'Float64', Integer: 'Int32', Enumeration: 'Int32' };
const OTHER_TYPES = ['Float32', 'Float64', 'Boolean', 'String', 'Binary', 'Clock'];

export interface Variables {
  /** One for each element of `<ModelVariables>`. */
  readonly declared: readonly Variable[];
  /** One for each name, FMI 3's `<Alias>` names included. */
  readonly variables: readonly Variable[];
}

export function readVariables(root: Element, version: Version, log: Log): Variables {
  const types = readTypes(root, version);
  const units = readUnits(root);
  const initialUnknowns = new Set(
    child(child(root, 'ModelStructure'), 'InitialUnknowns')?.children.map((u) => Number(u.attributes.index)),
  );
  const variables = new Map<string, Variable>();

  const add = (variable: Variable): void => {
    if (!variables.has(variable.name)) variables.set(variable.name, variable);
    else log.warn(`the FMU declares "${variable.name}" twice. The first is used.`);
  };

  const declared = (child(root, 'ModelVariables')?.children ?? []).map((element, position) => {
    const { name, valueReference, initial, alias, clocks } = element.attributes;
    if (!name) throw malformed(`variable ${position + 1} has no name`);
    // FMI 1 and 2 nest the type in the variable; in FMI 3 they are one element.
    const typed = version === 3 ? element : element.children.find((inner) => baseType(inner, version));
    const type = typed && baseType(typed, version);
    if (!typed || !type) throw malformed(`variable "${name}" has no known type`);
    const reference = Number(valueReference || Number.NaN);
    if (reference !== reference >>> 0) throw malformed(`variable "${name}" has no valid valueReference`);
    const { start } = typed.attributes;
    const { causality = 'local', variability } =
      version === 1 ? fmi1Role(element, start) : element.attributes;
    if (causality === 'parameter' && variability === 'constant') {
      log.warn(`the FMU's parameter "${name}" is constant, which FMI forbids. It can only be read.`);
    }

    const declaredType = types.get(typed.attributes.declaredType);
    const inherit = (key: string): string | undefined =>
      typed.attributes[key] ?? declaredType?.attributes[key];
    const unit = inherit('unit') || undefined;
    const hasStart = causality === 'parameter' || start !== undefined;
    const startsAsGiven = initial === undefined ? hasStart : initial !== 'calculated';
    const isInitialOutput = causality === 'output' || initialUnknowns.has(position + 1);
    const variable: Variable = {
      name,
      type,
      reference,
      causality,
      variability,
      takesStart: type !== 'Clock' && variability !== 'constant' && (causality === 'input' || startsAsGiven),
      readableEarly: version === 3 || (version === 2 && isInitialOutput),
      start,
      min: readNumber(inherit('min')),
      max: readNumber(inherit('max')),
      items: declaredType?.items,
      unit,
      unitDefinition: units.get(unit),
      relative: isTrue(inherit('relativeQuantity')),
      negated: alias === 'negatedAlias',
      dimensions: version === 3 ? readDimensions(element) : undefined,
      clocks: clocks?.match(/\d+/g)?.map(Number),
      timing: type === 'Clock' ? readTiming(inherit) : undefined,
    };
    add(variable);
    for (const { attributes } of children(element, 'Alias')) {
      if (attributes.name) add({ ...variable, name: attributes.name });
    }
    return variable;
  });
  return { declared, variables: [...variables.values()] };
}

function baseType({ name }: Element, version: Version): BaseType | undefined {
  if (isIntegerType(name) || OTHER_TYPES.includes(name)) return name as BaseType;
  if (version === 3) return name === 'Enumeration' ? 'Int64' : undefined;
  return Object.hasOwn(OLD_NAMES, name) ? OLD_NAMES[name] : undefined;
}

/** FMI 1's causality and variability in the words of the later versions. */
function fmi1Role({ attributes }: Element, start: string | undefined): Element['attributes'] {
  const { causality, variability } = attributes;
  if (variability === 'parameter') {
    return { causality: start === undefined ? 'calculatedParameter' : 'parameter', variability: 'fixed' };
  }
  return { causality: causality === 'input' || causality === 'output' ? causality : 'local', variability };
}

function readDimensions(element: Element): Dimension[] | undefined {
  const dimensions = children(element, 'Dimension').map(({ attributes: { start, valueReference } }) => {
    if (!/^\s*\d+\s*$/.test(valueReference ?? start ?? '')) {
      throw malformed(`a dimension of "${element.attributes.name}" has no size`);
    }
    return valueReference === undefined ? { size: Number(start) } : { reference: Number(valueReference) };
  });
  return dimensions.length > 0 ? dimensions : undefined;
}

function readTiming(attribute: (key: string) => string | undefined): ClockTiming {
  const seconds = (what: string): number | undefined => {
    const fraction = Number(attribute(`${what}Counter`)) / Number(attribute('resolution'));
    return [fraction, Number(attribute(`${what}Decimal`))].find(Number.isFinite);
  };
  return {
    variability: attribute('intervalVariability') ?? 'triggered',
    interval: seconds('interval'),
    shift: seconds('shift') ?? 0,
  };
}

function malformed(what: string): InputError {
  return new InputError(`in its modelDescription.xml, ${what}. Export the FMU again.`);
}
