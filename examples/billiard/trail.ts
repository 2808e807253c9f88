import type { AtomicModel, DevsContext } from 'consort';

/** The display's view of one ball: where it is, since when it has been seen, and how far it has rolled. */
export default function trail(
  _parameters: unknown,
  { now }: DevsContext,
): AtomicModel<{ position: number[] }> {
  const since = now();
  let at: number[] | undefined;
  let metres = 0;
  let hasNews = false;
  return {
    inputs: { position: 'real[]' },
    outputs: { trail: 'any' },
    timeAdvance: () => (hasNews ? 0 : Infinity),
    output: (emit) => emit('trail', { at, since, metres }),
    internal() {
      hasNews = false;
    },
    external(_elapsed, { position = [] }) {
      for (const [x, y] of position) {
        if (at) metres += Math.hypot(x - at[0], y - at[1]);
        at = [x, y];
      }
      hasNews = true;
    },
  };
}
