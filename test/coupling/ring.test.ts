import fc from 'fast-check';
import { expect, it } from 'vitest';
import { RING_BYTES, Ring } from '../../src/coupling/shared-memory/ring.js';

it('carries messages of any size whole and in order, and says when its writer waits for room', () => {
  const size = fc.oneof(fc.nat(40), fc.nat(70_000), fc.constantFrom(65_528, 65_532, 65_536, 200_000));
  const property = fc.property(fc.array(fc.tuple(size, fc.boolean()), { size: 'medium' }), (messages) => {
    const memory = new SharedArrayBuffer(RING_BYTES);
    const [writer, reader] = [new Ring(memory, 0), new Ring(memory, 0)];
    const sent = messages.map(([length], at) => Buffer.alloc(length, `message ${at};`));
    const received = [];
    const read = () => reader.read((message) => received.push(Buffer.from(message)));
    for (const [at, [, readsNow]] of messages.entries()) {
      for (let rest = writer.write(sent[at]); rest; rest = writer.write(rest)) expect(read()).toBe(true);
      if (readsNow) read();
    }
    read();
    expect(received.map((message, at) => message.equals(sent[at]))).toEqual(sent.map(() => true));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
