import { InputError, type Log, type UnitDefinition } from 'consort/adapter';
import { type BaseType, isIntegerType, narrow, type Variable } from './variable.js';
import { child, children, type Element, isTrue } from './xml.js';

type Version = 2 | 3;

const RENAMED: Record<Version, Record<string, BaseType | undefined>> = {
  2: { Real: 'Float64', Integer: 'Int32', Enumeration: 'Int32' },
  3: { Enumeration: 'Int64' },
};
const OTHER_TYPES = ['Float32', 'Float64', 'Boolean', 'String', 'Binary'];
const BASE_UNITS = ['kg', 'm', 's', 'A', 'K', 'mol', 'cd', 'rad'];

/** The scalar variables of a model description, FMI 3's `<Alias>` names included. */
export function readVariables(root: Element, version: Version, log: Log): Variable[] {
  const types = readTypes(root, version);
  const units = readUnits(root);
  const initialUnknowns = new Set(
    child(child(root, 'ModelStructure'), 'InitialUnknowns')?.children.map((u) => Number(u.attributes.index)),
  );
  const variables = new Map<string, Variable>();
  const leftOut: string[] = [];

  const add = (variable: Variable): void => {
    if (!variables.has(variable.name)) variables.set(variable.name, variable);
    else log.warn(`the FMU declares "${variable.name}" twice. The first is used.`);
  };

  child(root, 'ModelVariables')?.children.forEach((element, position) => {
    const { name, valueReference, causality = 'local', variability, initial } = element.attributes;
    if (!name) throw malformed(`variable ${position + 1} has no name`);
    if (element.name === 'Clock' || child(element, 'Dimension')) {
      leftOut.push(name);
      return;
    }
    // FMI 2 nests the type in the variable; in FMI 3 they are one element.
    const typed = version === 3 ? element : element.children.find((inner) => baseType(inner, version));
    const type = typed && baseType(typed, version);
    if (!typed || !type) throw malformed(`variable "${name}" has no known type`);
    const reference = Number(valueReference || Number.NaN);
    if (reference !== reference >>> 0) throw malformed(`variable "${name}" has no valid valueReference`);
    if (causality === 'parameter' && variability === 'constant') {
      log.warn(`the FMU's parameter "${name}" is constant, which FMI forbids. It can only be read.`);
    }

    const declared = types.get(typed.attributes.declaredType);
    const inherit = (key: string): string | undefined => typed.attributes[key] ?? declared?.attributes[key];
    const unit = inherit('unit') || undefined;
    const hasStart = causality === 'parameter' || typed.attributes.start !== undefined;
    const startsAsGiven = initial === undefined ? hasStart : initial !== 'calculated';
    const variable: Variable = {
      name,
      type,
      reference,
      causality,
      variability,
      takesStart: variability !== 'constant' && (causality === 'input' || startsAsGiven),
      readableEarly: version === 3 || causality === 'output' || initialUnknowns.has(position + 1),
      min: readNumber(inherit('min')),
      max: readNumber(inherit('max')),
      items: declared?.items,
      unit,
      unitDefinition: units.get(unit),
      relative: isTrue(inherit('relativeQuantity')),
    };
    add(variable);
    for (const { attributes } of children(element, 'Alias')) {
      if (attributes.name) add({ ...variable, name: attributes.name });
    }
  });

  if (leftOut.length > 0) {
    const names = leftOut.slice(0, 5).join(', ') + (leftOut.length > 5 ? ', …' : '');
    log.warn(`arrays and clocks are not supported, so these variables have no port: ${names}`);
  }
  return [...variables.values()];
}

function baseType({ name }: Element, version: Version): BaseType | undefined {
  if (isIntegerType(name) || OTHER_TYPES.includes(name)) return name as BaseType;
  return Object.hasOwn(RENAMED[version], name) ? RENAMED[version][name] : undefined;
}

type DeclaredType = Pick<Element, 'attributes'> & Pick<Variable, 'items'>;

function readTypes(root: Element, version: Version): Map<string | undefined, DeclaredType> {
  const types = new Map<string | undefined, DeclaredType>();
  for (const definition of child(root, 'TypeDefinitions')?.children ?? []) {
    const typed = version === 3 ? definition : definition.children[0];
    if (!typed || !definition.attributes.name) continue;
    const items = new Map<string, number | bigint>();
    for (const { attributes } of children(typed, 'Item')) {
      const value = readNumber(attributes.value);
      if (attributes.name !== undefined && value !== undefined) items.set(attributes.name, value);
    }
    types.set(definition.attributes.name, {
      attributes: typed.attributes,
      items: items.size > 0 ? items : undefined,
    });
  }
  return types;
}

function readUnits(root: Element): Map<string | undefined, UnitDefinition> {
  const units = new Map<string | undefined, UnitDefinition>();
  for (const unit of children(child(root, 'UnitDefinitions'), 'Unit')) {
    const base = child(unit, 'BaseUnit')?.attributes;
    if (!base || !unit.attributes.name) continue;
    const exponents = BASE_UNITS.map((name) => [name, Number(base[name])] as const);
    units.set(unit.attributes.name, {
      exponents: Object.fromEntries(exponents.filter(([, exponent]) => exponent)),
      factor: Number(base.factor) || 1,
      offset: Number(base.offset) || 0,
    });
  }
  return units;
}

/** Undefined for anything but a finite number: `INF` as a bound is no bound. */
function readNumber(text: string | undefined): number | bigint | undefined {
  if (!text) return undefined;
  if (/^-?\d+$/.test(text)) return narrow(BigInt(text));
  return Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function malformed(what: string): InputError {
  return new InputError(`in its modelDescription.xml, ${what}. Export the FMU again.`);
}
