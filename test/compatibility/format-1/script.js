const signal = (type, unit) => ({ type, unit, kind: 'signal' });

/** What is published, by time. The last time is one tick past a whole second. */
const SCRIPT = [
  [0, { level: [0.1 + 0.2], count: [1], open: [true], state: ['idle'], raw: [Uint8Array.of(0, 255)] }],
  [0.5, { note: ['=1+1', 'say "hi", twice\r\nor not; é😀', "'quoted", ''], level: [1, Number.NaN] }],
  [1, { count: [-(2n ** 63n)], serial: [2n ** 64n - 1n], reals: [[1e-7, -Infinity]], open: [false] }],
  [1.5, { integers: [[2n ** 53n + 1n, -1]], flags: [[true, false]], words: [['a,b', '']] }],
  [1.5, { blobs: [[Uint8Array.of(16), Uint8Array.of()]], mixed: [[1, 'two', null]], reals: [[]] }],
  [2.000000001, { message: [{ to: ['a'], kW: 1.5 }, null, '-x', 7], level: [1e21], state: ['@work'] }],
];

export default (_parameters, { now }) => {
  let next = 0;
  return {
    outputs: {
      level: signal('real', 'm'),
      count: signal('integer'),
      open: signal('boolean'),
      state: signal('string'),
      reals: signal('real[]', 'kW'),
      serial: 'integer',
      note: 'string',
      raw: 'bytes',
      message: 'any',
      integers: 'integer[]',
      flags: 'boolean[]',
      words: 'string[]',
      blobs: 'bytes[]',
      mixed: 'any[]',
    },
    timeAdvance: () => (SCRIPT[next]?.[0] ?? Infinity) - now(),
    output(emit) {
      for (const [port, values] of Object.entries(SCRIPT[next][1]))
        for (const value of values) emit(port, value);
    },
    internal: () => void next++,
  };
};
