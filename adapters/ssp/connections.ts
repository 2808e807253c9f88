import { suggest } from 'consort/adapter';
import { required } from './attributes.js';
import type { Node } from './document.js';
import { fault, type Location } from './location.js';
import { overlay, type Quantity } from './quantity.js';
import type { Component, Connector, DictionaryReference, System } from './structure.js';
import { readPassage } from './transformation.js';

const INBOUND = ['input', 'parameter', 'structuralParameter'];
const OUTBOUND = ['output', 'calculatedParameter', 'constant', 'local'];

interface End {
  readonly connector: Connector;
  readonly label: string;
  /** Undefined where the other end decides. */
  readonly sends?: boolean;
}

/** Joins two connectors. Their kinds give the direction, whichever the file calls the start. */
export function connect(node: Node, system: System): void {
  const [start, end] = [findEnd(node, 'start', system), findEnd(node, 'end', system)];
  if (start.sends !== undefined && start.sends === end.sends) {
    const both = start.sends ? 'send' : 'receive';
    throw fault(
      node.at,
      `${start.label} and ${end.label} both ${both} values. Connect an output to an input.`,
    );
  }
  const [from, to] = start.sends === false || end.sends ? [end, start] : [start, end];
  const earlier = to.connector.feed;
  if (earlier)
    throw fault(node.at, `${to.label} already has a source, on line ${earlier.at.line}. Remove one.`);
  to.connector.feed = { ...readPassage(node), from: from.connector };
}

function findEnd(node: Node, side: 'start' | 'end', system: System): End {
  if (node.attributes[`${side}Indices`] !== undefined) {
    throw fault(node.at, `"${side}Indices" is not supported. Connect the whole array.`);
  }
  const name = required(node, `${side}Connector`);
  const elementName = node.attributes[`${side}Element`];
  const owner = elementName ? system.elements.get(elementName) : system;
  if (!owner) {
    const remedy = suggest(elementName as string, [...system.elements.keys()]);
    throw fault(node.at, `system "${system.name}" has no element "${elementName}". ${remedy}`);
  }
  const connector =
    owner.type === 'component' ? connectorOf(owner, name, node.at) : owner.connectors.get(name);
  if (!connector) {
    const remedy = suggest(name, [...owner.connectors.keys()]);
    throw fault(node.at, `"${owner.name}" has no connector "${name}". ${remedy}`);
  }
  // Seen from inside a system, its inputs send and its outputs receive.
  const [sending, receiving] = owner === system ? [INBOUND, OUTBOUND] : [OUTBOUND, INBOUND];
  const sends = sending.includes(connector.kind) || (receiving.includes(connector.kind) ? false : undefined);
  return { connector, label: `${owner.name}.${name}`, sends };
}

/** The connector of an FMU's variable. One that the file does not declare takes its kind from the FMU. */
export function connectorOf(
  component: Component,
  name: string,
  at: Location,
  declared?: { readonly kind: string; readonly quantity: Quantity },
): Connector {
  const known = component.connectors.get(name);
  if (known) return known;
  const variable = component.fmu.variables.get(name);
  if (!variable) {
    const remedy = suggest(name, [...component.fmu.variables.keys()]);
    throw fault(at, `the FMU of "${component.name}" has no variable "${name}". ${remedy}`);
  }
  const kind =
    declared && [...INBOUND, ...OUTBOUND].includes(declared.kind) ? declared.kind : variable.causality;
  const quantity = overlay(variable, declared?.quantity);
  const connector = { name, kind, quantity, at, port: { component, variable } };
  component.connectors.set(name, connector);
  return connector;
}

/** A connector that is fed writes the dictionary's signal of its name, and any other reads it. */
export function joinDictionary({ connectors, signals }: DictionaryReference): void {
  for (const connector of connectors.values()) {
    const { name, at } = connector;
    const signal = signals.get(name) ?? { name, kind: 'inout', quantity: {}, at };
    signals.set(name, signal);
    const [from, to] = connector.feed ? [connector, signal] : [signal, connector];
    if (to.feed)
      throw fault(at, `the signal "${name}" is already written, on line ${to.feed.at.line}. Remove one.`);
    to.feed = { from, convertsUnits: true, at };
  }
}
