import type { AtomicModel } from 'consort';

/** Kicks the ball `reaction` seconds after it has come to rest. It sends the number of kicks so far. */
export default function player({ reaction }: { reaction: number }): AtomicModel {
  let wait = Infinity;
  let kicks = 0;
  return {
    inputs: { still: 'boolean' },
    outputs: { kicks: 'integer' },
    timeAdvance: () => wait,
    output: (emit) => emit('kicks', kicks + 1),
    internal() {
      kicks++;
      wait = Infinity;
    },
    external() {
      wait = reaction;
    },
  };
}
