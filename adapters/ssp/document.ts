import { readFile, stat } from 'node:fs/promises';
import { InputError, type Log, messageOf } from 'consort/adapter';
import { decodeXml, type Element, MAX_XML_BYTES, parseXml } from '../fmu/description/xml.js';
import { fault, type Location } from './location.js';

/** An XML element with its position. Its name has no prefix, since real files leave prefixes undeclared. */
export interface Node {
  readonly name: string;
  readonly attributes: Element['attributes'];
  readonly children: readonly Node[];
  readonly at: Location;
}

/** The elements at the end of a path of names: `all(system, 'Elements', 'Component')`. */
export function all(parent: Node | undefined, ...path: readonly string[]): Node[] {
  const step = (nodes: Node[], name: string): Node[] =>
    nodes.flatMap((node) => node.children.filter((child) => child.name === name));
  return path.reduce(step, parent ? [parent] : []);
}

export function first(parent: Node | undefined, ...path: readonly string[]): Node | undefined {
  return all(parent, ...path)[0];
}

export function descendants(node: Node): Node[] {
  return node.children.flatMap((child) => [child, ...descendants(child)]);
}

/** Reads one of SSP's XML files, whose root must be `rootName`. `file` is what messages call it. */
export async function readDocument(path: string, file: string, rootName: string, log: Log): Promise<Node> {
  const bytes = await readBytes(path, file);
  const root = locate(parse(bytes, file, log), startTags(decodeXml(bytes, file), file));
  if (root.name !== rootName) {
    throw fault(root.at, `this file holds <${root.name}>, not <${rootName}>. Give the right file.`);
  }
  const { version } = root.attributes;
  if (Number.parseInt(version ?? '', 10) > 2) {
    throw fault(root.at, `SSP ${version} is not supported. Save the system as SSP 1.0 or 2.0.`);
  }
  return root;
}

async function readBytes(path: string, file: string): Promise<Buffer> {
  const refuse = (cause: string): never => {
    throw new InputError({ file, message: `${cause}. Check the path.` });
  };
  const unreadable = ({ code }: NodeJS.ErrnoException): never =>
    refuse(code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`);
  const found = await stat(path).catch(unreadable);
  if (!found.isFile()) refuse('is not a file');
  if (found.size > MAX_XML_BYTES) refuse(`is larger than ${MAX_XML_BYTES / 2 ** 20} MiB`);
  return readFile(path).catch(unreadable);
}

/** The parser words its faults for an FMU, so only the position and the reason are kept. */
function parse(bytes: Buffer, file: string, log: Log): Element {
  try {
    return parseXml(bytes, file, log);
  } catch (error) {
    const text = messageOf(error).replace(/\s*Export the FMU again\.$/, '');
    const [, line, column, reason] = /:(\d+):(\d+): (.*)$/s.exec(text) ?? [];
    if (!reason) throw new InputError({ file, message: text.replace(`its ${file} `, '') });
    const at = { file, line: Number(line), column: Math.max(1, Number(column)) };
    throw fault(at, `bad XML: ${reason} Correct it, or save the file again.`);
  }
}

/** In well-formed XML, every `<` outside comments and the like begins a tag. */
function* startTags(text: string, file: string): Generator<Location> {
  let [line, lineStart, scanned] = [1, 0, 0];
  for (const { 1: isTag, index } of text.matchAll(/<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>|(<[^!/])/gs)) {
    if (!isTag) continue;
    for (; scanned < index; scanned++) {
      const endsLine = text[scanned] === '\n' || (text[scanned] === '\r' && text[scanned + 1] !== '\n');
      if (endsLine) [line, lineStart] = [line + 1, scanned + 1];
    }
    yield { file, line, column: index - lineStart + 1 };
  }
}

function locate({ name, attributes, children }: Element, tags: Iterator<Location>): Node {
  const at = tags.next().value;
  return {
    name: name.slice(name.indexOf(':') + 1),
    attributes,
    at,
    children: children.map((child) => locate(child, tags)),
  };
}
