import type { DevsFactory } from 'consort';

/** Answers each input at once, so a loop through it has no lookahead at all. */
const echo: DevsFactory = () => {
  let heard: unknown;
  return {
    inputs: { in: 'integer' },
    outputs: { out: 'integer' },
    timeAdvance: () => (heard === undefined ? Infinity : 0),
    output: (emit) => emit('out', heard),
    internal() {
      heard = undefined;
    },
    external(_elapsed, inputs) {
      heard = inputs.in?.at(-1);
    },
  };
};

export default echo;
