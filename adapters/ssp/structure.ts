import type { Variable } from '../fmu/description/variable.js';
import type { Fmu } from '../fmu/standalone/read-fmu.js';
import type { Node } from './document.js';
import type { Location } from './location.js';
import type { Binding } from './parameter-set.js';
import type { Quantity } from './quantity.js';
import type { Resource } from './resources.js';
import type { Hop } from './route.js';
import type { Passage } from './transformation.js';

export interface Connector {
  readonly name: string;
  readonly kind: string;
  readonly quantity: Quantity;
  readonly at: Location;
  /** The one connection that leads here. */
  feed?: Passage & { readonly from: Connector };
  /** Present on a component's connector. */
  readonly port?: { readonly component: Component; readonly variable: Variable };
}

interface Common {
  readonly name: string;
  readonly at: Location;
  readonly connectors: Map<string, Connector>;
  /** A later one outranks an earlier one. */
  readonly bindings: Binding[];
}

export interface Component extends Common {
  readonly type: 'component';
  /** Its name, after those of the systems between it and the root. */
  readonly path: readonly string[];
  readonly source: Resource;
  readonly fmu: Fmu;
  readonly interface?: 'cs' | 'me';
  /** From the nearest annotation that gives one. */
  readonly step?: number;
}

export interface System extends Common {
  readonly type: 'system';
  readonly elements: Map<string, Element>;
}

export interface DictionaryReference extends Common {
  readonly type: 'dictionary';
  /** The dictionary's signals, which all references to it share. */
  readonly signals: Map<string, Connector>;
}

export type Element = Component | System | DictionaryReference;

/** An .ssd file. */
export interface Description {
  readonly file: Resource;
  readonly root: Node;
}

export function componentsOf(element: Element): Component[] {
  if (element.type === 'system') return [...element.elements.values()].flatMap(componentsOf);
  return element.type === 'component' ? [element] : [];
}

/** The connectors that lead to this one, from the origin of its values to itself. */
export function chainTo(end: Connector): Connector[] {
  const chain = new Set([end]);
  for (let { feed } = end; feed && !chain.has(feed.from); feed = feed.from.feed) {
    chain.add(feed.from);
    if (feed.from.port) break;
  }
  return [...chain].reverse();
}

export function hopsAlong(chain: readonly Connector[]): Hop[] {
  return chain.slice(1).map(({ feed, quantity }) => ({ ...(feed as Passage), to: quantity }));
}
