import type { DevsFactory } from 'consort';

/** Numbered jobs that arrive at random, `rate` a second on average. */
const arrivals: DevsFactory<{ rate: number }> = ({ rate }, { random }) => {
  let count = 0;
  return {
    outputs: { job: 'integer' },
    // An exponential gap. The context's `random` follows the scenario's seed, which Math.random would not.
    timeAdvance: () => -Math.log(1 - random()) / rate,
    output: (emit) => emit('job', count),
    internal() {
      count++;
    },
  };
};

export default arrivals;
