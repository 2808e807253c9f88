import { isAscii, isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { InputError } from './errors.js';
import { decodeText, detectEncoding, GUESSED_ENCODING } from './text.js';

/** A kind of file, as messages speak of it. */
export interface FileKind {
  /** Such as `a CSV file`. */
  readonly name: string;
  readonly maxBytes: number;
  /** What to do about one that is too large. */
  readonly shrink: string;
}

interface TextFile {
  readonly text: string;
  /** Its code page had to be guessed. */
  readonly isGuess: boolean;
  /** It was read in the code page given, though its bytes are UTF-8 too, as is seldom so by chance. */
  readonly isDoubtful: boolean;
}

/** Reads a user's file whole. Throws `InputError`. */
export function readTextFile(file: string, kind: FileKind, encoding?: string): TextFile {
  const bytes = readBytes(file, kind);
  const used = detectEncoding(bytes, encoding);
  try {
    return {
      text: decodeText(bytes, used),
      isGuess: encoding === undefined && used === GUESSED_ENCODING,
      isDoubtful: !/^utf/i.test(used) && isUtf8(bytes) && !isAscii(bytes),
    };
  } catch {
    const above = new TextDecoder(used).decode(bytes).split('\uFFFD', 1)[0];
    const remedy = used === encoding ? 'Name its true encoding, or save' : 'Save';
    const message = `has bytes that are not ${used}. ${remedy} it again as UTF-8.`;
    throw new InputError({ file, line: above.split('\n').length, message });
  }
}

function readBytes(file: string, { name, maxBytes, shrink }: FileKind): Uint8Array {
  const remedy = `Give the path of ${name}.`;
  let message: string;
  try {
    // Opening a pipe would wait for its writer, and a device may have no end.
    const found = statSync(file);
    if (found.isDirectory()) message = `is a folder. ${remedy}`;
    else if (!found.isFile()) message = `is a pipe or a device. ${remedy}`;
    else if (found.size > maxBytes) message = `is larger than ${maxBytes / 2 ** 20} MiB. ${shrink}`;
    else return readFileSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    message = `${code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`}. ${remedy}`;
  }
  throw new InputError({ file, message });
}
