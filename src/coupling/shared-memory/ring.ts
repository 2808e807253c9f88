const CAPACITY = 2 ** 16;
/** Indices of 32-bit words. What one end writes is on another cache line than what the other does. */
const WRITTEN = 0;
const READ = 32;
const WANTS_ROOM = 64;
const HEADER_BYTES = 384;
export const RING_BYTES = HEADER_BYTES + CAPACITY;

/**
 * Messages from one thread to another, through shared memory. Each packet is a 32-bit length and that many
 * bytes, padded to a word. A message that does not fit in one piece goes on in the next packet, and all but
 * its last have a negative length. Each end makes its own `Ring` on the same memory.
 */
export class Ring {
  private readonly counters: Int32Array;
  private readonly words: Int32Array;
  private readonly bytes: Buffer;
  /** This end's count of bytes, which wraps round like the shared one. */
  private position = 0;
  private parts: Buffer[] = [];

  constructor(memory: SharedArrayBuffer, offset: number) {
    this.counters = new Int32Array(memory, offset, HEADER_BYTES / 4);
    this.words = new Int32Array(memory, offset + HEADER_BYTES, CAPACITY / 4);
    this.bytes = Buffer.from(memory, offset + HEADER_BYTES, CAPACITY);
  }

  /** Returns the end of the message for which there was no room, if any. */
  write(message: Uint8Array): Uint8Array | undefined {
    let rest = message;
    for (;;) {
      const at = this.position & (CAPACITY - 1);
      const free = CAPACITY - ((this.position - Atomics.load(this.counters, READ)) | 0);
      if (free === 0) {
        // Once it has asked, it looks again: the reader may have made room without seeing the request.
        if (Atomics.exchange(this.counters, WANTS_ROOM, 1) === 1) return rest;
        continue;
      }
      const length = Math.min(rest.length, Math.min(free, CAPACITY - at) - 4);
      const isLast = length === rest.length;
      this.words[at >> 2] = isLast ? length : ~length;
      this.bytes.set(isLast ? rest : rest.subarray(0, length), at + 4);
      this.advance(WRITTEN, length);
      if (isLast) return undefined;
      rest = rest.subarray(length);
    }
  }

  /** Takes the messages that are there; each is valid during its call. Returns whether the writer waits for room. */
  read(onMessage: (message: Uint8Array) => void): boolean {
    const written = Atomics.load(this.counters, WRITTEN);
    if (written === this.position) return false;
    while (written !== this.position) {
      const at = this.position & (CAPACITY - 1);
      const word = this.words[at >> 2];
      const length = word < 0 ? ~word : word;
      const body = this.bytes.subarray(at + 4, at + 4 + length);
      if (word < 0) this.parts.push(Buffer.from(body));
      else onMessage(this.parts.length === 0 ? body : Buffer.concat([...this.parts.splice(0), body]));
      this.advance(READ, length);
    }
    return Atomics.exchange(this.counters, WANTS_ROOM, 0) === 1;
  }

  private advance(counter: number, length: number): void {
    this.position = (this.position + ((length + 7) & ~3)) | 0;
    Atomics.store(this.counters, counter, this.position);
  }
}
