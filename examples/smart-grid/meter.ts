import type { AtomicModel, DevsContext } from 'consort';

export interface Reading {
  bus: number;
  /** Per unit. */
  voltage: number;
  /** When it was taken, in seconds. */
  time: number;
}

/** Reports its bus's voltage every `period` seconds. Each meter starts at a random moment of the first period. */
export default function meter(
  { buses, period }: { buses: number[]; period: number },
  { index, now, random }: DevsContext,
): AtomicModel<{ voltage: number }, { reading: Reading }> {
  let voltage = Number.NaN;
  let due = (period * Math.ceil(100 * random())) / 100;
  return {
    inputs: { voltage: { type: 'real', unit: 'pu', kind: 'signal' } },
    outputs: { reading: 'any' },
    // An input never makes it report sooner, so the network need not wait for the feeder.
    lookahead: Infinity,
    timeAdvance: () => due - now(),
    output: (emit) => emit('reading', { bus: buses[index], voltage, time: now() }),
    internal() {
      due = now() + period;
    },
    external(_elapsed, inputs) {
      voltage = inputs.voltage?.at(-1) ?? voltage;
    },
  };
}
