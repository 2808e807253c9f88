import {
  Composer,
  CST,
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  Lexer,
  type LineCounter,
  type Node,
  type Pair,
  Parser,
  type YAMLMap,
} from 'yaml';
import { messageOf } from '../values/errors.js';

/** Both hold also with every alias written out. */
export const MAX_YAML_BYTES = 16 * 2 ** 20;
export const MAX_NESTING = 64;

/** The library takes half a kilobyte for each, so a file of short values would fill the heap within its bytes. */
const MAX_TOKENS = 2_000_000;

const TOO_DEEP = `lists and maps nest more than ${MAX_NESTING} deep`;

/** As indentation, or after a key or a dash, where YAML would take it for a part of the text. */
const NO_BREAK_SPACE = /^(?:[^\s"'#]+:|-)?\u00a0/;

const WITH_COMMA = /^[+-]?\d+(?:\.\d{3})*,\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/** Why a text cannot be read, as a phrase. */
export class YamlFault extends Error {
  constructor(
    message: string,
    readonly offset: number,
    readonly remedy = '',
  ) {
    super(message);
  }

  /** Whether the phrase may repeat some of the text. One that comes with a remedy never does. */
  get mayQuote(): boolean {
    return this.remedy === '';
  }
}

/** Reads YAML or JSON, in a time that grows no faster than the text. Throws `YamlFault`. */
export function parseYaml(text: string, lines?: LineCounter): { document: Document; data: unknown } {
  if (text.length > MAX_TOKENS) checkTokenCount(text);
  // The library's own checks of keys and aliases take a time that grows with the square of their number.
  const composer = new Composer({ merge: true, uniqueKeys: false });
  const [document, second] = composer.compose(tokensOf(text, lines), true, text.length);
  // One slip in the syntax brings many errors, and only the first is worth reading.
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw new YamlFault(fault.message, fault.pos[0]);
  if (second) throw new YamlFault('a second document begins', second.range[0], 'Remove it, or its "---".');
  new Expansion(text.length).visit(document.contents, 0);
  try {
    return { document, data: document.toJS() };
  } catch (error) {
    throw new YamlFault(messageOf(error), 0);
  }
}

function checkTokenCount(text: string): void {
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (lexeme === CST.SCALAR || ++count <= MAX_TOKENS) continue;
    const cause = `it has more than ${MAX_TOKENS} keys, values, marks and gaps`;
    throw new YamlFault(cause, 0, 'Move data to a file of its own; "count" repeats an agent.');
  }
}

/** Stops at once in deep nesting, which would overflow the composer's stack. */
function* tokensOf(text: string, lines?: LineCounter): Generator<CST.Token> {
  const parser = new Parser(lines?.addNewLine);
  lines?.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    if (NO_BREAK_SPACE.test(lexeme)) {
      const cause = 'a no-break space, as in text copied from a web page, stands for a space here';
      throw new YamlFault(cause, parser.offset + lexeme.indexOf('\u00a0'), 'Type a plain one.');
    }
    yield* parser.next(lexeme);
    // Besides the open collections, the stack holds the document and a scalar.
    if (parser.stack.length > MAX_NESTING + 2) throw new YamlFault(TOO_DEEP, parser.offset, 'Flatten them.');
  }
  yield* parser.end();
}

/** A node with its aliases written out. */
interface Expanded {
  readonly node: unknown;
  /** The characters that its aliases add. */
  readonly added: number;
  /** How many levels of collections it has. */
  readonly height: number;
}

/** Puts in place of each alias the node that it names, and checks keys and numbers. */
class Expansion {
  /** An anchor is `undefined` while the walk is inside its node. */
  private readonly anchors = new Map<string, Expanded | undefined>();

  constructor(private length: number) {}

  visit(node: unknown, depth: number): Expanded {
    if (isAlias(node)) return this.resolve(node.source, startOf(node), depth);
    if (isScalar(node) && node.type === 'PLAIN' && !node.tag && WITH_COMMA.test(node.source ?? '')) {
      const remedy = 'Write it with a decimal point and no thousands separator, or in quotes if it is text.';
      throw new YamlFault('a comma makes text of this number', startOf(node), remedy);
    }
    const anchor = isNode(node) ? node.anchor : undefined;
    if (anchor) this.anchors.set(anchor, undefined);
    let [added, height] = [0, 0];
    const inner = (child: unknown): unknown => {
      const expanded = this.visit(child, depth + 1);
      added += expanded.added;
      height = Math.max(height, expanded.height + 1);
      return expanded.node;
    };
    if (isCollection(node)) {
      if (depth >= MAX_NESTING) throw new YamlFault(TOO_DEEP, startOf(node), 'Flatten them.');
      height = 1;
      for (const [at, item] of node.items.entries()) {
        if (isPair(item)) [item.key, item.value] = [inner(item.key), inner(item.value)];
        else node.items[at] = inner(item);
      }
      if (isMap(node)) checkKeys(node);
    }
    const expanded = { node, added, height };
    if (anchor && !this.anchors.get(anchor)) this.anchors.set(anchor, expanded);
    return expanded;
  }

  private resolve(name: string, offset: number, depth: number): Expanded {
    if (!this.anchors.has(name)) throw new YamlFault(`no anchor &${name} comes before this alias`, offset);
    const target = this.anchors.get(name);
    if (!target) throw new YamlFault('this alias lies inside the value that it names', offset, 'Remove it.');
    if (depth + target.height > MAX_NESTING) throw new YamlFault(TOO_DEEP, offset, 'Flatten them.');
    const [start = 0, end = 0] = (target.node as Node).range ?? [];
    const added = end - start + target.added;
    this.length += added;
    if (this.length > MAX_YAML_BYTES) {
      const cause = `with its aliases written out, the text is larger than ${MAX_YAML_BYTES / 2 ** 20} MiB`;
      throw new YamlFault(cause, offset, 'Use fewer; "count" repeats an agent.');
    }
    return { ...target, added };
  }
}

function checkKeys({ items, flow }: YAMLMap): void {
  const seen = new Set<string>();
  for (const [at, { key, value }] of items.entries()) {
    if (!isScalar(key)) throw new YamlFault('a key is a list or a map', startOf(key), 'Put it in quotes.');
    if (typeof key.value === 'symbol') continue;
    const name = String(key.value ?? '');
    if (seen.has(name)) throw new YamlFault('this key is given twice', startOf(key), 'Remove one.');
    seen.add(name);
    if (flow && value === null && /^\d/.test(name) && followsNumber(key, items[at - 1])) {
      const remedy = 'Write it with a decimal point and no thousands separator.';
      throw new YamlFault('a comma cuts this number in two', startOf(key) - 1, remedy);
    }
  }
}

/** YAML reads `{ k: 1,5 }` as `k: 1` and a key `5`. */
function followsNumber(key: Node, before: Pair | undefined): boolean {
  const number = before?.value;
  return isScalar(number) && typeof number.value === 'number' && number.range?.[1] === startOf(key) - 1;
}

function startOf(node: unknown): number {
  return (isNode(node) && node.range?.[0]) || 0;
}
