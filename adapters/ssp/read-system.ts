import { suggest } from 'consort/adapter';
import { readAnnotations } from './annotations.js';
import { required } from './attributes.js';
import { connect, connectorOf, joinDictionary } from './connections.js';
import { all, descendants, first, type Node } from './document.js';
import { type Findings, fault } from './location.js';
import { openFmu } from './open-fmu.js';
import { type Binding, readBinding } from './parameter-set.js';
import { readQuantity } from './quantity.js';
import { decode, folderOf, type Resource, type Resources, resolveSource } from './resources.js';
import type { Component, Connector, Description, Element, System } from './structure.js';

const FMU = 'application/x-fmu-sharedlibrary';
const DEFINITION = 'application/x-ssp-definition';
const PACKAGE = 'application/x-ssp-package';
/** Systems that use each other can multiply, or never end. */
const MAX_DEPTH = 32;
const MAX_ELEMENTS = 10_000;

/** What an element inherits from the systems around it. */
interface Scope {
  readonly description: Description;
  readonly path: readonly string[];
  readonly step?: number;
  readonly dictionaries: ReadonlyMap<string, Map<string, Connector>>;
}

/** Reads a system with all that it refers to, and joins its connectors. */
export class SystemReader {
  private elementCount = 0;

  constructor(
    private readonly resources: Resources,
    private readonly findings: Findings,
  ) {}

  async describe(file: Resource): Promise<Description> {
    return { file, root: await this.resources.document(file, 'SystemStructureDescription') };
  }

  /** The root system of a file, or the one with this id. */
  async read(description: Description, outer: Partial<Scope> = {}, id?: string): Promise<System> {
    const { root } = description;
    const hasId = ({ name, attributes }: Node): boolean => name === 'System' && attributes.id === id;
    const node = id === undefined ? first(root, 'System') : descendants(root).find(hasId);
    if (!node) throw fault(root.at, `this file has no <System>${id ? ` with the id "${id}"` : ''}. Add one.`);
    readAnnotations(root, this.findings);
    const step = outer.step ?? readAnnotations(first(root, 'DefaultExperiment'), this.findings);
    return this.system(node, { path: [], dictionaries: new Map(), ...outer, description, step });
  }

  private async system(node: Node, outer: Scope): Promise<System> {
    const { findings } = this;
    const dictionaries = new Map(outer.dictionaries);
    for (const own of all(node, 'SignalDictionaries', 'SignalDictionary'))
      dictionaries.set(required(own, 'name'), new Map());
    const scope = { ...outer, dictionaries, step: readAnnotations(node, findings) ?? outer.step };
    const system: System = { type: 'system', ...(await this.common(node, scope)), elements: new Map() };
    const refused = new Set<string | undefined>();
    for (const child of all(node, 'Elements').flatMap(({ children }) => children)) {
      if (++this.elementCount > MAX_ELEMENTS || scope.path.length > MAX_DEPTH) {
        const limits = `${MAX_ELEMENTS} elements or ${MAX_DEPTH} levels`;
        throw fault(node.at, `the system has over ${limits}. Check whether it contains itself.`);
      }
      const element = await findings.attempt(() => {
        const name = required(child, 'name');
        if (system.elements.has(name)) throw fault(child.at, `two elements are named "${name}". Rename one.`);
        return this.element(child, { ...scope, path: [...scope.path, name] });
      });
      if (element) system.elements.set(element.name, element);
      else refused.add(child.attributes.name ?? '');
    }
    for (const connection of all(node, 'Connections', 'Connection')) {
      if (refused.has(connection.attributes.startElement) || refused.has(connection.attributes.endElement))
        continue;
      await findings.attempt(() => {
        readAnnotations(connection, findings);
        connect(connection, system);
      });
    }
    for (const element of system.elements.values()) {
      if (element.type === 'dictionary') await findings.attempt(() => joinDictionary(element));
    }
    return system;
  }

  private async element(node: Node, scope: Scope): Promise<Element> {
    if (node.name === 'System') return this.system(node, scope);
    if (node.name === 'Component') return this.component(node, scope);
    if (node.name !== 'SignalDictionaryReference') {
      throw fault(node.at, `<${node.name}> is no element of a system. Use <Component> or <System>.`);
    }
    const name = required(node, 'dictionary');
    const signals = scope.dictionaries.get(name);
    if (signals) return { type: 'dictionary', ...(await this.common(node, scope)), signals };
    throw fault(
      node.at,
      `there is no signal dictionary "${name}". ${suggest(name, [...scope.dictionaries.keys()])}`,
    );
  }

  private async component(node: Node, outer: Scope): Promise<Element> {
    const { name = '', source, type = typeOf(source ?? '') } = node.attributes;
    if (![FMU, DEFINITION, PACKAGE].includes(type)) {
      throw fault(node.at, `component "${name}" has the type "${type}", which is not supported. Use an FMU.`);
    }
    if (!source) throw fault(node.at, `component "${name}" has no source, so it cannot run. Give it an FMU.`);
    const scope = { ...outer, step: readAnnotations(node, this.findings) ?? outer.step };
    const { description } = scope;
    if (type === FMU)
      return this.fmu(node, resolveSource(source, folderOf(description.file), node.at), scope);

    const [reference, fragment] = source.split('#');
    const part = fragment ? decode(fragment) : undefined;
    let file = reference ? resolveSource(reference, folderOf(description.file), node.at) : description.file;
    if (type === PACKAGE) file = await this.resources.variant(file, part);
    const system = await this.read(await this.describe(file), scope, type === PACKAGE ? undefined : part);
    return {
      ...system,
      name,
      bindings: [...system.bindings, ...(await this.bindings(node, scope, folderOf(file)))],
    };
  }

  private async fmu(node: Node, source: Resource, scope: Scope): Promise<Component> {
    const opened = await openFmu(node, source, this.resources);
    const inside = { path: opened.fmu.root, shown: source.shown, archive: opened.fmu.root };
    const { connectors, ...common } = await this.common(node, scope, inside);
    const { path, step } = scope;
    const component: Component = {
      type: 'component',
      ...common,
      ...opened,
      connectors: new Map(),
      path,
      step,
    };
    for (const connector of connectors.values()) {
      const { name, at } = connector;
      if (opened.fmu.variables.has(name)) connectorOf(component, name, at, connector);
      else this.findings.warn(at, `the FMU of "${component.name}" has no variable "${name}".`);
    }
    return component;
  }

  private async common(
    node: Node,
    scope: Scope,
    inside?: Resource,
  ): Promise<Omit<System, 'type' | 'elements'>> {
    const connectors = new Map<string, Connector>();
    for (const connector of all(node, 'Connectors', 'Connector')) {
      readAnnotations(connector, this.findings);
      const name = required(connector, 'name');
      const typed = connector.children.find(
        (child) => child.attributes.unit !== undefined || child.name === 'Enumeration',
      );
      const quantity = readQuantity(typed, scope.description.root);
      connectors.set(name, {
        name,
        kind: connector.attributes.kind ?? 'unspecified',
        quantity,
        at: connector.at,
      });
    }
    return {
      name: required(node, 'name'),
      at: node.at,
      connectors,
      bindings: await this.bindings(node, scope, inside),
    };
  }

  private async bindings(
    node: Node,
    { description: { file, root } }: Scope,
    component?: Resource,
  ): Promise<Binding[]> {
    const scope = { resources: this.resources, root, folder: folderOf(file), component };
    const bindings: Binding[] = [];
    for (const element of all(node, 'ParameterBindings', 'ParameterBinding')) {
      const binding = await this.findings.attempt(() => readBinding(element, scope));
      if (binding) bindings.push(binding);
    }
    return bindings;
  }
}

/** The default type is an FMU's, but a source that names a system leaves no doubt. */
function typeOf(source: string): string {
  if (/\.ssp(#|$)/i.test(source)) return PACKAGE;
  return /^#|\.ssd(#|$)/i.test(source) ? DEFINITION : FMU;
}
