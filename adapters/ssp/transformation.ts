import { flagIn, numberIn, required, toBoolean, toInteger } from './attributes.js';
import { all, type Node } from './document.js';
import { fault, type Location } from './location.js';

/** A value in an SSP file. An enumeration's is a number or an item's name. */
export type Scalar = number | bigint | boolean | string;

export type Transformation =
  | { readonly kind: 'Linear'; readonly factor: number; readonly offset: number }
  | { readonly kind: keyof typeof ENTRY_READERS; readonly entries: ReadonlyMap<Scalar, Scalar> };

/** What a connection or a mapping entry does to the values that pass it. */
export interface Passage {
  readonly convertsUnits: boolean;
  readonly transformation?: Transformation;
  readonly at: Location;
}

const ENTRY_READERS = {
  BooleanMapping: toBoolean,
  IntegerMapping: toInteger,
  EnumerationMapping: (name: string): string => name,
};

export function readPassage(node: Node): Passage {
  const [found, extra] = node.children.filter(({ name }) => name.endsWith('Transformation'));
  if (extra) throw fault(extra.at, `<${node.name}> takes one transformation. Remove this one.`);
  return {
    convertsUnits: !flagIn(node, 'suppressUnitConversion'),
    transformation: found && readTransformation(found),
    at: node.at,
  };
}

function readTransformation(node: Node): Transformation {
  const name = node.name.replace(/Transformation$/, '');
  if (name === 'Linear') {
    return { kind: name, factor: numberIn(node, 'factor') ?? 1, offset: numberIn(node, 'offset') ?? 0 };
  }
  if (!Object.hasOwn(ENTRY_READERS, name)) {
    throw fault(node.at, `<${node.name}> is not supported. Use a linear transformation or a mapping.`);
  }
  const kind = name as keyof typeof ENTRY_READERS;
  const entries = new Map<Scalar, Scalar>();
  for (const entry of all(node, 'MapEntry')) {
    const [source, target] = ['source', 'target'].map((end) =>
      ENTRY_READERS[kind](required(entry, end), entry.at),
    );
    if (entries.has(source)) throw fault(entry.at, `${source} is mapped twice. Remove one entry.`);
    entries.set(source, target);
  }
  return { kind, entries };
}
