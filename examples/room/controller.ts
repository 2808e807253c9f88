import type { AtomicModel } from 'consort';

interface Settings {
  /** The smallest step that it can make, in seconds. */
  step: number;
  /** The threshold, in the sensor's unit. */
  below: number;
  /** Its output while it works: W for a heater, g/s for a humidifier. */
  power: number;
}

/** Asks its sensor at each tick of the clock, and works at `power` while the answer is below the threshold. */
export default function controller({
  step,
  below,
  power,
}: Settings): AtomicModel<Record<'tick' | 'answer', number>> {
  /** What it has yet to send, by port. It begins by telling the clock its step. */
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
