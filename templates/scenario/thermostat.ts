import type { AtomicModel } from 'consort';

/** Switches the heating on below `low` and off above `high`. It speaks only to switch. */
export default ({ low, high }: { low: number; high: number }): AtomicModel => {
  let isOn = false;
  let mustSwitch = false;

  return {
    inputs: { temperature: { type: 'real', unit: 'degC', kind: 'signal' } },
    outputs: { heating: { type: 'boolean', kind: 'signal' } },
    timeAdvance: () => (mustSwitch ? 0 : Infinity),
    output(emit) {
      emit('heating', !isOn);
    },
    internal() {
      isOn = !isOn;
      mustSwitch = false;
    },
    external(_elapsed, inputs) {
      const temperature = Number(inputs.temperature?.at(-1));
      mustSwitch = isOn ? temperature > high : temperature < low;
    },
  };
};
