import { isAscii, isUtf8 } from 'node:buffer';
import { decodeText, InputError, isInputError, type Log, messageOf } from 'consort/adapter';
import { SaxesParser } from 'saxes';

export const MAX_XML_BYTES = 256 * 2 ** 20;
const MAX_ELEMENTS = 4_000_000;
const MAX_DEPTH = 100;

export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
  /** Without the white space around it. */
  text: string;
}

export function child(parent: Element | undefined, name: string): Element | undefined {
  return parent?.children.find((element) => element.name === name);
}

export function children(parent: Element | undefined, name: string): Element[] {
  return parent?.children.filter((element) => element.name === name) ?? [];
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === 'true' || attribute === '1';
}

/** The root element of a file. Entities that the file defines are refused, never expanded. */
export function parseXml(bytes: Buffer, fileName: string, log: Log): Element {
  const refuse = (what: string): never => {
    throw new InputError(
      `its ${fileName} ${what}, which Consort does not read. Export it again without that.`,
    );
  };
  if (bytes.length > MAX_XML_BYTES) refuse(`is larger than ${MAX_XML_BYTES / 2 ** 20} MiB`);
  const document: Element = { name: '', attributes: {}, children: [], text: '' };
  let elements = 0;
  const open = [document];
  const parser = new SaxesParser({ fileName, xmlns: false });
  parser.on('opentag', ({ name, attributes }) => {
    if (++elements > MAX_ELEMENTS) refuse(`has more than ${MAX_ELEMENTS} elements`);
    if (open.length > MAX_DEPTH) refuse(`nests elements more than ${MAX_DEPTH} deep`);
    const element: Element = { name, attributes, children: [], text: '' };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', (text) => {
    open[open.length - 1].text += text.trim();
  });
  parser.on('doctype', (doctype) => doctype.includes('<!ENTITY') && refuse('defines entities'));
  const text = decodeXml(bytes, fileName, log);
  try {
    parser.write(text).close();
  } catch (error) {
    if (isInputError(error)) throw error;
    throw new InputError(`its XML is not well formed: ${messageOf(error)} Export the FMU again.`);
  }
  return document.children[0];
}

/** The text of an XML file, by its byte-order mark, or else its declaration. Throws `InputError`. */
export function decodeXml(bytes: Buffer, fileName: string, log?: Log): string {
  // A byte-order mark or UTF-16 keeps this from matching, and then outranks the declaration.
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  const decode = (part: Buffer, encoding?: string): string => {
    try {
      return decodeText(part, encoding);
    } catch (error) {
      if (error instanceof RangeError) throw error;
      const stated = encoding ?? 'UTF-16';
      throw new InputError(`its ${fileName} has bytes that are not ${stated}. Save it again as UTF-8.`);
    }
  };
  if (declared !== undefined && !/^utf/i.test(declared)) {
    try {
      const text = decode(bytes, declared);
      if (isUtf8(bytes) && !isAscii(bytes))
        log?.warn(`${fileName} is read as ${declared}, which it declares, but looks like UTF-8.`);
      return text;
    } catch (error) {
      if (isInputError(error)) throw error;
      log?.warn(`${fileName} declares the unknown encoding "${declared}". Its bytes decide instead.`);
    }
  }
  const isUtf16 = bytes.subarray(0, 4).includes(0);
  if (isUtf16 || isUtf8(bytes)) return decode(bytes);

  const lines = bytes.toString('utf8').split('\uFFFD', 1)[0].split('\n');
  const position = `${lines.length}:${lines[lines.length - 1].length + 1}`;
  log?.warn(`${fileName}:${position} has a byte that is not UTF-8. The file is read as Windows-1252.`);
  return decode(bytes.subarray(Math.max(0, bytes.indexOf('<'))));
}
