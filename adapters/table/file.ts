import { isAscii } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { decodeText, InputError, type Log, messageOf, z } from 'consort/adapter';

export const encoding = z
  .string()
  .refine(isEncoding, 'is not a known encoding. Write a name such as utf-8, windows-1251 or shift_jis.');

function isEncoding(label: string): boolean {
  try {
    new TextDecoder(label);
    return true;
  } catch {
    return false;
  }
}

/** The table's text. A file does not say which code page it is in, so a guess comes with a warning. */
export async function readText(file: string, label: string | undefined, log: Log): Promise<string> {
  const bytes = await readBytes(file);
  if (label !== undefined) return new TextDecoder(label).decode(bytes);
  const text = decodeText(bytes);
  // No Unicode encoding has one byte for each character of text that goes beyond ASCII.
  if (text.length === bytes.length && !isAscii(bytes)) {
    log.warn(`${file} is not UTF-8, so it is read as Windows-1252. Save it as UTF-8, or set "encoding".`);
  }
  return text;
}

async function readBytes(file: string): Promise<Uint8Array> {
  try {
    return await readFile(file);
  } catch (error) {
    const message =
      (error as NodeJS.ErrnoException).code === 'ENOENT'
        ? `there is no file ${file}. Give the table's path from the scenario's folder.`
        : `cannot read ${file}: ${messageOf(error)}. Give the path of a readable CSV file.`;
    throw new InputError({ path: ['path'], message });
  }
}
