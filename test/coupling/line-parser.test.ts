import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LineParser } from '../../src/coupling/nats/line-parser.js';

it("reads a server's lines and payloads wherever the socket cuts them", () => {
  const payload = fc.oneof(fc.uint8Array({ maxLength: 300 }), fc.constant(Buffer.from('\r\nMSG a 1 5\r\n')));
  const item = fc.oneof(payload, fc.constantFrom('PING', 'INFO {"name":"é"}', "-ERR 'Stale Connection'"));
  const property = fc.property(
    fc.array(item),
    fc.infiniteStream(fc.integer({ min: 1, max: 99 })),
    (items, cuts) => {
      const wire = Buffer.concat(
        items.flatMap((one) =>
          [...(typeof one === 'string' ? [one] : [`MSG a.b 1 ${one.length}\r\n`, one]), '\r\n'].map((part) =>
            Buffer.from(part),
          ),
        ),
      );
      const read = [];
      const parser = new LineParser({
        onLine: (line) => read.push(line),
        onMessage: (bytes) => read.push([...bytes]),
      });
      const reused = Buffer.alloc(99);
      for (let at = 0; at < wire.length; ) {
        const length = wire.copy(reused.fill(10), 0, at, Math.min(wire.length, at + cuts.next().value));
        parser.push(reused, length);
        at += length;
      }
      expect(read).toEqual(items.map((one) => (typeof one === 'string' ? one : [...one])));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});
