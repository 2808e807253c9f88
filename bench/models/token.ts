import type { DevsFactory } from 'consort';

/** One model of a ring. The token counts its own hops, and model 0 starts it. */
const token: DevsFactory<{ hops: number }> = ({ hops }, { index }) => {
  let held: number | undefined = index === 0 ? 0 : undefined;
  return {
    inputs: { in: 'integer' },
    outputs: { out: 'integer', last: 'integer' },
    timeAdvance: () => (held === undefined ? Infinity : 0),
    output(emit) {
      if (held === hops) emit('last', held);
      else emit('out', (held as number) + 1);
    },
    internal() {
      held = undefined;
    },
    external(_elapsed, inputs) {
      held = inputs.in?.[0];
    },
  };
};

export default token;
