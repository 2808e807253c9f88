const NEWLINE = 10;
const SPACE = 32;
const ZERO = 48;
const M = 77;
/** No server allows a payload of ten digits. */
const MAX_UNIT = 100_000_000;

export interface ServerListener {
  /** The payload of a `MSG`, which is valid during the call. */
  onMessage(payload: Buffer): void;
  /** Any other line, such as `PING`, without its end. */
  onLine(line: string): void;
}

/** A `MSG` line's last word is the size of its payload, which has a line end of its own. -1 if it is no number. */
function payloadSize(bytes: Buffer, start: number, end: number): number {
  let size = 0;
  for (let at = end - 2, unit = 1; at > start && bytes[at] !== SPACE; at--, unit *= 10) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9 || unit > MAX_UNIT) return -1;
    size += digit * unit;
  }
  return size;
}

/** Cuts what a NATS server sends into lines and payloads. The client must not have asked for headers. */
export class LineParser {
  private parts: Buffer[] = [];
  /** How many bytes are missing from the message in `parts`, as far as is known. */
  private missing = 0;

  constructor(private readonly listener: ServerListener) {}

  /** Takes the first `length` bytes of a buffer that the caller may reuse. */
  push(buffer: Buffer, length: number): void {
    if (this.parts.length === 0) {
      this.parse(buffer, length);
      return;
    }
    this.parts.push(Buffer.from(buffer.subarray(0, length)));
    this.missing -= length;
    if (this.missing > 0) return;
    const whole = Buffer.concat(this.parts.splice(0));
    this.parse(whole, whole.length);
  }

  private parse(bytes: Buffer, length: number): void {
    let at = 0;
    this.missing = 0;
    while (at < length) {
      let end = at;
      while (end < length && bytes[end] !== NEWLINE) end++;
      if (end === length) break;
      const size = bytes[at] === M ? payloadSize(bytes, at, end) : -1;
      if (size < 0) {
        this.listener.onLine(bytes.toString('utf8', at, end - 1));
        at = end + 1;
        continue;
      }
      const next = end + 1 + size + 2;
      if (next > length) {
        this.missing = next - length;
        break;
      }
      this.listener.onMessage(bytes.subarray(end + 1, next - 2));
      at = next;
    }
    if (at < length) this.parts.push(Buffer.from(bytes.subarray(at, length)));
  }
}
