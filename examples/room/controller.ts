import type { AtomicModel } from 'consort';

interface Parameters {
  /** The smallest step that it can make, in seconds. */
  step: number;
  below: number;
  power: number;
}

/** Asks its sensor at each tick of the clock, and works at `power` while the answer is below the threshold. */
export default function controller({
  step,
  below,
  power,
}: Parameters): AtomicModel<Record<'tick' | 'answer', number>> {
  const unsaid = new Map<string, number>([['step', step]]);
  return {
    inputs: { tick: 'real', answer: 'real' },
    outputs: { step: { type: 'real', kind: 'signal' }, ask: 'any', output: { type: 'real', kind: 'signal' } },
    timeAdvance: () => (unsaid.size > 0 ? 0 : Infinity),
    output(emit) {
      for (const [port, value] of unsaid) emit(port, value);
    },
    internal: () => unsaid.clear(),
    external(_elapsed, { tick, answer }) {
      if (tick) unsaid.set('ask', 1);
      if (answer) unsaid.set('output', answer[0] < below ? power : 0);
    },
  };
}
