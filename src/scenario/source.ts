import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, visit } from 'yaml';
import { InputError, type KeyPath, type Problem } from '../values/errors.js';
import { type FileKind, readTextFile } from '../values/text-file.js';
import { MAX_YAML_BYTES, parseYaml, YamlFault } from './yaml.js';

const SETTINGS_FILE: FileKind = {
  name: 'a YAML or JSON file',
  maxBytes: MAX_YAML_BYTES,
  shrink: 'Repeat agents with "count", and keep data in files of their own.',
};

/**
 * Western words have their accented letters among plain ones. Other alphabets, and UTF-8, come out of
 * Windows-1252 as runs of them, as signs inside a word, or as control characters and rare signs.
 */
const NOT_WESTERN = /[^\0-\x7f]{3}|[\x80-\x9f¤¦¨¬¯¸]|[ÂÃ][^\0-\x7f]|[a-z][^\0-\x7f\p{L}\p{Pd}\s’·°²³×][a-z]/u;

/** A user's settings, with the means to say where each was written. */
export interface Source {
  readonly data: unknown;
  /** What had to be guessed in reading it, for the log. */
  readonly warning?: Problem;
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
  const at = (offset: number): Pick<Problem, 'file' | 'line' | 'column'> => {
    const { line, col } = lines.linePos(offset);
    return { file, line: Math.max(line, 1), column: Math.max(col, 1) };
  };
  const { text, isGuess } = readTextFile(file, SETTINGS_FILE);
  try {
    const { document, data } = parseYaml(text.replace(/\r(?!\n)/g, '\n'), lines);
    const guessed = isGuess ? findScalar(document, /[^\0-\x7f]/) : undefined;
    const garbled = isGuess ? findScalar(document, NOT_WESTERN) : undefined;
    if (garbled !== undefined) {
      const message = 'this text is neither UTF-8 nor, by its look, Windows-1252. Save the file as UTF-8.';
      throw new InputError({ ...at(garbled), message });
    }
    const message = 'this text is not UTF-8, so it is read as Windows-1252. Save the file as UTF-8.';
    return {
      data,
      warning: guessed === undefined ? undefined : { ...at(guessed), message },
      locate: (problem) =>
        problem.file ? problem : { ...problem, ...at(offsetOf(document, problem.path ?? [], problem.inKey)) },
    };
  } catch (error) {
    if (!(error instanceof YamlFault)) throw error;
    const message =
      hasSecrets && error.mayQuote
        ? 'bad YAML. A value that begins with a sign such as * ! | or @ needs quotes.'
        : `bad YAML: ${error.message}. ${error.remedy}`.trimEnd();
    throw new InputError({ ...at(error.offset), message });
  }
}

/** Where the first key or value with such text begins. Comments do not count. */
function findScalar(document: Document, pattern: RegExp): number | undefined {
  let offset: number | undefined;
  visit(document, {
    Scalar: (_, { value, range }) => {
      if (typeof value !== 'string' || !pattern.test(value)) return undefined;
      offset = range?.[0];
      return visit.BREAK;
    },
  });
  return offset;
}

/** Where the value at a path begins; for a missing one, the key of the nearest thing that holds it. */
function offsetOf(document: Document, path: KeyPath, inKey = false): number {
  const startOf = (node: unknown): number | undefined => (isNode(node) ? node.range?.[0] : undefined);
  let node: unknown = document.contents;
  let keyOffset = startOf(node) ?? 0;
  for (const part of path) {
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
