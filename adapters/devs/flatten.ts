import type { Port } from 'consort/adapter';
import type { AtomicDefinition, CoupledDefinition, Definition } from './definition.js';

/** A coupled model without its hierarchy, which closure under coupling makes equivalent. */
interface FlatModel {
  /** Depth first, in the order written. */
  readonly atomics: readonly AtomicDefinition[];
  /**
   * The atomic outputs and outermost inputs that reach a port, in the order their values have in its bag:
   * by the couplings into the port, then by the couplings into each of those, and so on.
   */
  sourcesOf(port: Port): Port[];
}

export function flatten(root: CoupledDefinition): FlatModel {
  const atomics: AtomicDefinition[] = [];
  const origins = new Set<Port>(root.inputs);
  const feeds = new Map<Port, Port[]>();

  function visit(definition: Definition): void {
    if ('model' in definition) {
      atomics.push(definition);
      for (const port of definition.outputs) origins.add(port);
      return;
    }
    for (const { from, to } of definition.couplings) {
      const known = feeds.get(to);
      if (known) known.push(from);
      else feeds.set(to, [from]);
    }
    for (const component of definition.components.values()) visit(component);
  }

  // No coupling leads from a model's input straight to its output, so this cannot go round a loop.
  function sourcesOf(port: Port): Port[] {
    return (feeds.get(port) ?? []).flatMap((from) => (origins.has(from) ? from : sourcesOf(from)));
  }

  visit(root);
  return { atomics, sourcesOf };
}
