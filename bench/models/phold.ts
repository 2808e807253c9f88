import type { DevsFactory } from 'consort';

const MODELS = 8;
const STARTING_EVENTS = 16;
const PORTS = Array.from({ length: MODELS }, (_, target) => `to${target}`);

function mulberry32(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/**
 * One of PHOLD's eight models. Each event causes one more, at least 0.1 s later and usually elsewhere.
 * A message carries its event's time in ns and takes those 0.1 s on the coupling. At `until` seconds the
 * model publishes how many events it has had.
 */
const phold: DevsFactory<{ until: number }> = ({ until }, { index, now }) => {
  const random = mulberry32(index + 1);
  const end = until * 1e9;
  /** The latest first. */
  const pending: number[] = [end];
  let count = 0;
  let hasStarted = false;

  const schedule = (time: number): void => {
    let at = pending.length;
    for (; at > 0 && pending[at - 1] < time; at--) pending[at] = pending[at - 1];
    pending[at] = time;
  };
  const spawn = (time: number, emit: (port: string, time: number) => void): void => {
    const target = random() < 0.9 ? (index + 1 + Math.floor((MODELS - 1) * random())) % MODELS : index;
    const due = time + Math.round((0.1 - 0.9 * Math.log(1 - random())) * 1e9);
    if (target === index) schedule(due);
    else emit(PORTS[target], due);
  };

  return {
    inputs: { event: 'real' },
    outputs: { count: 'integer', ...Object.fromEntries(PORTS.map((port) => [port, 'real' as const])) },
    timeAdvance: () => (hasStarted ? (pending[pending.length - 1] ?? Infinity) / 1e9 - now() : 0),
    output(emit) {
      if (!hasStarted) {
        for (let event = 0; event < STARTING_EVENTS; event++) spawn(0, emit);
        hasStarted = true;
        return;
      }
      const time = pending.pop() as number;
      if (time === end) emit('count', count);
      count++;
      spawn(time, emit);
    },
    external(_elapsed, { event = [] }) {
      for (const time of event) schedule(time);
    },
  };
};

export default phold;
