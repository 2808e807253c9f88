import { isUtf8 } from 'node:buffer';

/**
 * The text of a user's file. A byte-order mark, or the zero bytes of UTF-16, give the encoding; otherwise
 * it is UTF-8, or Windows-1252 where the bytes are not valid UTF-8.
 */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}

export function detectEncoding(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}
