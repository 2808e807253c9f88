import type { AtomicModel } from 'consort';
import type { Reading } from './meter.js';

interface SetPoint {
  kw: number;
  kvar: number;
}

const MOST_KW = 600;

/**
 * The control centre: an integral controller per bus. Each reading moves that bus's set point by `gain`
 * kW per unit of voltage below `target`, and as many kvar, and is answered at once.
 */
export default function control({
  buses,
  target,
  gain,
}: {
  buses: number[];
  target: number;
  gain: number;
}): AtomicModel<{ reading: Reading }, Record<string, SetPoint>> {
  const support = new Map<number, number>();
  const unanswered = new Set<number>();
  return {
    inputs: { reading: 'any' },
    outputs: Object.fromEntries(buses.map((bus) => [`command${bus}`, 'any'])),
    timeAdvance: () => (unanswered.size > 0 ? 0 : Infinity),
    output(emit) {
      for (const [bus, kw] of support) if (unanswered.has(bus)) emit(`command${bus}`, { kw, kvar: kw });
    },
    internal: () => unanswered.clear(),
    external(_elapsed, { reading = [] }) {
      for (const { bus, voltage } of reading) {
        const wanted = (support.get(bus) ?? 0) + gain * (target - voltage);
        support.set(bus, Math.min(MOST_KW, Math.max(0, wanted)));
        unanswered.add(bus);
      }
    },
  };
}
