import { readFileSync } from 'node:fs';
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { InputError, type KeyPath, messageOf, type Problem } from '../values/errors.js';
import { decodeText } from '../values/text.js';

/** A user's settings, with the means to say where each was written. */
export interface Source {
  readonly data: unknown;
  /** Adds the file, line and column to a problem that has only a path. */
  locate(problem: Problem): Problem;
}

/** Settings that a program passed in. The path stands in for the file. */
export function objectSource(data: unknown): Source {
  const locate = (problem: Problem): Problem =>
    problem.file || !problem.path?.length ? problem : { ...problem, file: `${problem.path.join('.')}:` };
  return { data, locate };
}

/**
 * Reads a YAML or JSON file. Throws `InputError` if it cannot be read or parsed.
 *
 * @param hasSecrets Leaves out the parser's own words, which may quote the file.
 */
export function fileSource(file: string, hasSecrets = false): Source {
  const lines = new LineCounter();
  const document = parseDocument(readText(file), { lineCounter: lines, merge: true, prettyErrors: false });
  const at = (offset: number): Pick<Problem, 'file' | 'line' | 'column'> => {
    const { line, col } = lines.linePos(offset);
    return { file, line: Math.max(line, 1), column: Math.max(col, 1) };
  };
  const explain = (cause: string): string =>
    hasSecrets
      ? 'bad YAML. A value that begins with a sign such as * ! | or @ needs quotes.'
      : `bad YAML: ${cause}.`;
  // One slip in the syntax brings many errors, and only the first is worth reading.
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw new InputError({ ...at(fault.pos[0]), message: explain(fault.message) });
  try {
    return {
      data: document.toJS({ maxAliasCount: 100_000 }),
      locate: (problem) =>
        problem.file ? problem : { ...problem, ...at(offsetOf(document, problem.path ?? [], problem.inKey)) },
    };
  } catch (error) {
    throw new InputError({ file, message: explain(messageOf(error)) });
  }
}

function readText(file: string): string {
  try {
    return decodeText(readFileSync(file)).replace(/\r(?!\n)/g, '\n');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause =
      code === 'ENOENT' ? 'does not exist' : code === 'EISDIR' ? 'is a folder' : `cannot be read (${code})`;
    throw new InputError({ file, message: `${cause}. Give the path of a YAML or JSON file.` });
  }
}

/** Where the value at a path begins; for a missing one, the key of the nearest thing that holds it. */
function offsetOf(document: Document, path: KeyPath, inKey = false): number {
  const startOf = (node: unknown): number | undefined => (isNode(node) ? node.range?.[0] : undefined);
  let node: unknown = document.contents;
  let keyOffset = startOf(node) ?? 0;
  for (const part of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(part))
      : undefined;
    node = pair ? pair.value : isSeq(node) ? node.items[Number(part)] : undefined;
    keyOffset = startOf(pair?.key ?? node) ?? keyOffset;
    if (!node) return keyOffset;
  }
  return inKey || !isScalar(node) ? keyOffset : (startOf(node) ?? keyOffset);
}

/** One error that lists each problem once, located, in the order of the file. */
export function refusal(source: Source, problems: readonly Problem[]): InputError {
  const located = problems.map((problem) => source.locate(problem));
  const unique = new Map(located.map((p) => [JSON.stringify([p.file, p.line, p.column, p.message]), p]));
  const inOrder = (a: Problem, b: Problem): number =>
    (a.file ?? '').localeCompare(b.file ?? '') ||
    (a.line ?? 0) - (b.line ?? 0) ||
    (a.column ?? 0) - (b.column ?? 0);
  return new InputError([...unique.values()].sort(inOrder));
}
