import { isUtf8 } from 'node:buffer';
import { decodeText, InputError, type Log, messageOf } from 'consort/adapter';
import { SaxesParser } from 'saxes';

/** An XML element. FMI keeps everything in attributes, so text is left out. */
export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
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
  const document: Element = { name: '', attributes: {}, children: [] };
  const open = [document];
  const parser = new SaxesParser({ fileName, xmlns: false });
  parser.on('opentag', ({ name, attributes }) => {
    const element: Element = { name, attributes, children: [] };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  try {
    parser.write(decode(bytes, fileName, log)).close();
  } catch (error) {
    throw new InputError(`its XML is not well formed: ${messageOf(error)} Export the FMU again.`);
  }
  return document.children[0];
}

function decode(bytes: Buffer, fileName: string, log: Log): string {
  // A byte-order mark or UTF-16 keeps this from matching, and then outranks the declaration.
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  if (declared !== undefined && !/^utf/i.test(declared)) {
    try {
      return new TextDecoder(declared).decode(bytes);
    } catch {
      log.warn(`${fileName} declares the unknown encoding "${declared}". Its bytes decide instead.`);
    }
  }
  const isUtf16 = bytes.subarray(0, 4).includes(0);
  if (isUtf16 || isUtf8(bytes)) return decodeText(bytes);

  const lines = bytes.toString('utf8').split('\uFFFD', 1)[0].split('\n');
  const position = `${lines.length}:${lines[lines.length - 1].length + 1}`;
  log.warn(`${fileName}:${position} has a byte that is not UTF-8. The file is read as Windows-1252.`);
  return decodeText(bytes.subarray(bytes.indexOf('<')));
}
