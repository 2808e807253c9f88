import type { ImportContext } from '../../src/scenario/importer.js';
import { storageKey, type Variable } from '../fmu/description/variable.js';
import { connectorOf } from './connections.js';
import type { Findings, Location } from './location.js';
import type { Parameter } from './parameter-set.js';
import { carry, legsOf } from './route.js';
import { type Component, type Connector, chainTo, type Element, hopsAlong } from './structure.js';
import type { Scalar } from './transformation.js';

interface StartValue {
  readonly name: string;
  readonly value: Scalar | readonly Scalar[];
  readonly at: Location;
}

const LISTED = 5;

/** The parameter that each connector ends up with. Higher levels win, and at one level later bindings win. */
export function bindParameters(
  element: Element,
  findings: Findings,
  bound = new Map<Connector, Parameter>(),
): Map<Connector, Parameter> {
  if (element.type === 'system')
    for (const inner of element.elements.values()) bindParameters(inner, findings, bound);
  for (const { parameters, missing, at } of element.bindings) {
    const unmatched: string[] = [];
    for (const parameter of parameters) {
      const targets = connectorsNamed(parameter.name, element, parameter.at);
      if (targets.length === 0) unmatched.push(parameter.name);
      for (const target of targets) {
        // The order of the map settles which of two aliases wins.
        bound.delete(target);
        bound.set(target, parameter);
      }
    }
    // SSP lets one large set serve many systems, so these are no errors.
    if (unmatched.length > 0)
      findings.warn(
        at,
        `"${element.name}" has nothing named ${list(unmatched)}. The values are not applied.`,
      );
    if (missing.length > 0)
      findings.warn(at, `the mapping names ${list(missing)}, which the parameter set does not have.`);
  }
  return bound;
}

function list(names: readonly string[]): string {
  const listed = names.slice(0, LISTED).map((name) => `"${name}"`);
  return listed.join(', ') + (names.length > LISTED ? ` and ${names.length - LISTED} more` : '');
}

/** Names may hold dots themselves, so one hierarchical name can mean several connectors. */
function connectorsNamed(name: string, element: Element, at: Location): Connector[] {
  if (element.type === 'component')
    return element.fmu.variables.has(name) ? [connectorOf(element, name, at)] : [];
  const own = element.connectors.get(name);
  const found = own ? [own] : [];
  for (const { index } of name.matchAll(/\./g)) {
    const inner = element.type === 'system' && element.elements.get(name.slice(0, index));
    if (inner) found.push(...connectorsNamed(name.slice(index + 1), inner, at));
  }
  return found;
}

/** A component's start values. A value that a connection brings outranks one bound to the variable itself. */
export function startValuesOf(
  component: Component,
  bound: ReadonlyMap<Connector, Parameter>,
  findings: Findings,
  { conversionBetween }: ImportContext,
): StartValue[] {
  const values = new Map<string, StartValue>();
  const inOrder = [...bound.keys()].filter(({ port }) => port?.component === component);
  const fed = [...component.connectors.values()].filter(({ feed }) => feed);
  for (const connector of [...inOrder, ...fed]) {
    const chain = chainTo(connector);
    const from = chain.findIndex((link) => bound.has(link) && (link === connector || !link.port));
    const parameter = bound.get(chain[from]);
    if (!parameter || !connector.port) continue;
    const { at, quantity, passage } = parameter;
    const variable = settable(connector.port.variable, component);
    if (!variable) {
      findings.warn(
        at,
        `"${connector.name}" of "${component.name}" cannot be set: it is constant or calculated. The value is not applied.`,
      );
      continue;
    }
    const hops = [{ ...passage, to: chain[from].quantity }, ...hopsAlong(chain.slice(from))];
    const legs = legsOf({ from: quantity, hops }, conversionBetween);
    const items = parameter.values
      .map((value) => carry(value, legs))
      .map((value) => (typeof value === 'bigint' ? String(value) : value));
    values.set(storageKey(variable), {
      name: variable.name,
      value: items.length === 1 && !variable.dimensions ? items[0] : items,
      at,
    });
  }
  return [...values.values()];
}

/** The variable, or the alias of it that holds the start value. */
function settable(variable: Variable, { fmu }: Component): Variable | undefined {
  if (variable.takesStart) return variable;
  return [...fmu.variables.values()].find(
    (other) =>
      other.takesStart && storageKey(other) === storageKey(variable) && other.negated === variable.negated,
  );
}
