import { required, toBoolean, toInteger, toReal } from './attributes.js';
import { all, first, type Node } from './document.js';
import { fault, type Location } from './location.js';
import { type Quantity, readQuantity } from './quantity.js';
import { type Resource, type Resources, resolveSource } from './resources.js';
import { type Passage, readPassage, type Scalar } from './transformation.js';

export interface Parameter {
  /** With the binding's prefix and mapping applied. */
  readonly name: string;
  /** One for a scalar; an array's in row-major order. */
  readonly values: readonly Scalar[];
  readonly quantity: Quantity;
  readonly passage: Passage;
  readonly at: Location;
}

export interface Binding {
  readonly parameters: readonly Parameter[];
  /** Sources of the mapping that the set does not have. */
  readonly missing: readonly string[];
  readonly at: Location;
}

interface BindingScope {
  readonly resources: Resources;
  /** The root of the .ssd, and its folder. */
  readonly root: Node;
  readonly folder: Resource;
  /** The inside of the component's own source. */
  readonly component?: Resource;
}

const MEDIA_TYPES = {
  ParameterSet: 'application/x-ssp-parameter-set',
  ParameterMapping: 'application/x-ssp-parameter-mapping',
};

/** Reads a `<ParameterBinding>` with its values and its mapping, each inline or in a file. */
export async function readBinding(node: Node, scope: BindingScope): Promise<Binding> {
  const set = await contentOf(node, first(node, 'ParameterValues') ?? node, 'ParameterSet', scope);
  const given = new Map<string, Parameter>();
  for (const element of all(set, 'Parameters', 'Parameter')) {
    const parameter = readParameter(element, node.attributes.prefix ?? '', set, scope.root);
    if (given.has(parameter.name)) throw fault(element.at, `"${parameter.name}" is given twice. Remove one.`);
    given.set(parameter.name, parameter);
  }
  const reference = first(node, 'ParameterMapping');
  if (!reference) return { parameters: [...given.values()], missing: [], at: node.at };

  const mapped = new Map<string, Parameter>();
  const missing: string[] = [];
  for (const entry of all(await contentOf(reference, reference, 'ParameterMapping', scope), 'MappingEntry')) {
    const [source, name] = [required(entry, 'source'), required(entry, 'target')];
    const parameter = given.get(source);
    if (mapped.has(name)) throw fault(entry.at, `two entries have the target "${name}". Remove one.`);
    if (parameter) mapped.set(name, { ...parameter, name, passage: readPassage(entry) });
    else missing.push(source);
  }
  return { parameters: [...mapped.values()], missing, at: node.at };
}

async function contentOf(
  node: Node,
  holder: Node,
  name: keyof typeof MEDIA_TYPES,
  scope: BindingScope,
): Promise<Node> {
  const { source, sourceBase, type = MEDIA_TYPES[name] } = node.attributes;
  if (type !== MEDIA_TYPES[name]) {
    throw fault(node.at, `the type "${type}" is not supported. Give it as ${MEDIA_TYPES[name]}.`);
  }
  const inline = first(holder, name);
  if (inline && !source) return inline;
  if (inline || !source)
    throw fault(node.at, `<${node.name}> needs either a "source" or a <${name}>. Give one.`);
  const base = sourceBase === 'component' ? scope.component : scope.folder;
  if (!base) throw fault(node.at, 'only a component can have sourceBase="component". Remove it.');
  return scope.resources.document(resolveSource(source, base, node.at), name);
}

function readParameter(node: Node, prefix: string, set: Node, description: Node): Parameter {
  const { at } = node;
  const name = prefix + required(node, 'name');
  const typed = node.children.find((child) => !['Dimension', 'Annotations'].includes(child.name));
  if (!typed) throw fault(at, `"${name}" has no value. Add one, such as <ssv:Real value="1"/>.`);
  // Tools often leave a set's units to the system's definitions.
  const quantity = { ...readQuantity(typed, description), ...readQuantity(typed, set) };
  return { name, values: readValues(typed), quantity, passage: { convertsUnits: true, at }, at };
}

function readValues(typed: Node): Scalar[] {
  const { name, at } = typed;
  if (['String', 'Enumeration', 'Binary'].includes(name)) {
    const listed = all(typed, 'Value');
    return (listed.length > 0 ? listed : [typed]).map((item) => required(item, 'value'));
  }
  const words = (): string[] => required(typed, 'value').trim().split(/\s+/);
  if (/^(Real|Float(32|64))$/.test(name)) return words().map((word) => toReal(word, at));
  if (/^(Integer|U?Int(8|16|32|64))$/.test(name)) return words().map((word) => toInteger(word, at));
  if (name === 'Boolean') return words().map((word) => toBoolean(word, at));
  throw fault(
    at,
    `<${name}> is no type of parameter. Use Real, Integer, Boolean, String or another of SSP's.`,
  );
}
