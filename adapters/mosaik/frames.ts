import { showValue } from 'consort/adapter';
import { decode, encode } from './json.js';

export const REQUEST = 0;
export const SUCCESS = 1;
export const FAILURE = 2;

export type Message = readonly [kind: number, id: number, content: unknown];

const HEADER = 4;
/** Node's longest string is a little more. So is text read as a length, so a stray print is caught at once. */
const LONGEST_MIB = 500;

/** A message on the wire: its length in four big-endian bytes, then its JSON. */
export function frame(message: Message): Buffer {
  const bytes = Buffer.from(' '.repeat(HEADER) + encode(message));
  bytes.writeUInt32BE(bytes.length - HEADER);
  return bytes;
}

/** Cuts a stream into messages. */
export class FrameReader {
  private chunks: Buffer[] = [];
  private size = 0;
  /** Chunks are joined only once this many bytes are in, so that a long message is copied once. */
  private needed = HEADER;

  /** Throws an error that shows what came, if it is no message, and a `RangeError` if it is too long. */
  *read(chunk: Buffer): Generator<Message> {
    this.chunks.push(chunk);
    this.size += chunk.length;
    while (this.size >= this.needed) {
      const bytes = this.chunks.length === 1 ? this.chunks[0] : Buffer.concat(this.chunks);
      const end = HEADER + bytes.readUInt32BE();
      if (end - HEADER > LONGEST_MIB * 2 ** 20) throw refusalOf(bytes);
      const isWhole = bytes.length >= end;
      this.chunks = [isWhole ? bytes.subarray(end) : bytes];
      this.size = this.chunks[0].length;
      this.needed = isWhole ? HEADER : end;
      if (isWhole) yield parse(bytes.toString('utf8', HEADER, end));
    }
  }
}

function refusalOf(bytes: Buffer): Error {
  const beginning = bytes.toString('latin1', 0, 80);
  if (beginning[HEADER] === '[') return new RangeError(`a message of over ${LONGEST_MIB} MiB`);
  return new Error(`${showValue(beginning)}, with no valid length first`);
}

function parse(text: string): Message {
  let message: unknown;
  try {
    message = decode(text);
  } catch {
    throw new Error(`${showValue(text)}, which is not JSON`);
  }
  const [kind, id, content] = Array.isArray(message) && message.length === 3 ? message : [];
  if ([REQUEST, SUCCESS, FAILURE].includes(kind) && Number.isInteger(id)) return [kind, id, content];
  throw new Error(`${showValue(text)}, which is not [kind, id, content]`);
}
