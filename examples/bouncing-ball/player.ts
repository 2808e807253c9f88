/** Kicks the ball a moment after it has come to rest. */
export default ({ reaction }: { reaction: number }) => {
  let wait = Infinity;
  let kicks = 0;
  return {
    inputs: { still: 'boolean' },
    outputs: { kicks: 'integer' },
    timeAdvance: () => wait,
    output: (emit: (port: string, value: number) => void) => emit('kicks', kicks + 1),
    internal() {
      kicks++;
      wait = Infinity;
    },
    external() {
      wait = reaction;
    },
  };
};
