import type { AtomicModel } from 'consort';

/** The seconds in which the room loses 63% of its lead over the outside. */
const TIME_CONSTANT = 7200;
/** How far above the outside the heater could hold the room, in kelvin. */
const HEATER_LIFT = 35;

/** A room that reports its temperature every `step` seconds. */
export default ({ start, step }: { start: number; step: number }): AtomicModel => {
  let temperature = start;
  let outside = start;
  let heating = false;
  let untilReport = 0;

  const after = (seconds: number): number => {
    const limit = outside + (heating ? HEATER_LIFT : 0);
    return limit + (temperature - limit) * Math.exp(-seconds / TIME_CONSTANT);
  };

  return {
    inputs: { outside: { type: 'real', unit: 'degC', kind: 'signal' }, heating: 'boolean' },
    outputs: { temperature: { type: 'real', unit: 'degC', kind: 'signal' } },
    timeAdvance: () => untilReport,
    output(emit) {
      emit('temperature', after(untilReport));
    },
    internal() {
      temperature = after(untilReport);
      untilReport = step;
    },
    external(elapsed, inputs) {
      temperature = after(elapsed);
      untilReport -= elapsed;
      outside = Number(inputs.outside?.at(-1) ?? outside);
      heating = Boolean(inputs.heating?.at(-1) ?? heating);
    },
  };
};
