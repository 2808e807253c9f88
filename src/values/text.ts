import { isUtf8 } from 'node:buffer';

/** What is taken for bytes that are not Unicode. No file says which code page it is in, so it is a guess. */
export const GUESSED_ENCODING = 'windows-1252';

/**
 * The text of a user's file. A byte-order mark, or the zero bytes of UTF-16, give the encoding. Failing that it
 * is `encoding`; or UTF-8; or Windows-1252 where the bytes are not valid UTF-8.
 *
 * Throws a `RangeError` for an unknown `encoding`, and a `TypeError` for bytes that are not text in the
 * encoding that the file or the caller states.
 */
export function decodeText(bytes: Uint8Array, encoding?: string): string {
  const decoder = new TextDecoder(detectEncoding(bytes, encoding), { fatal: true });
  if (decoder.encoding !== 'windows-1252') return decoder.decode(bytes);
  // Unless it streams, Node 20 reads Windows-1252 as Latin-1, which has no euro sign, dashes or curly quotes.
  return decoder.decode(bytes, { stream: true });
}

export function detectEncoding(bytes: Uint8Array, stated?: string): string {
  const [first, second, third] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  return stated ?? (isUtf8(bytes) ? 'utf-8' : GUESSED_ENCODING);
}
