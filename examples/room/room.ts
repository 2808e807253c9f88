import type { AtomicModel } from 'consort';

const SMALLEST_STEP = 20;
const OUTSIDE = { temperature: 10, humidity: 30 };
/** Seconds in which the air would settle to 1/e of its distance from the steady state. */
const TIME_CONSTANT = 1800;
const KELVIN_PER_WATT = 0.008;
const PERCENT_PER_GRAM_A_SECOND = 150;

/** The air of the room. At each tick of the clock it finishes the step that began at the last. */
export default function room(): AtomicModel<Record<'tick' | 'heat' | 'moisture', number>> {
  const air = { temperature: 16, humidity: 35 };
  let [heat, moisture] = [0, 0];
  /** The seconds of the step under way, which each tick announces. Zero before the first. */
  let step = 0;
  let hasNews = true;
  return {
    inputs: { tick: 'real', heat: 'real', moisture: 'real' },
    outputs: {
      step: { type: 'real', kind: 'signal' },
      temperature: { type: 'real', kind: 'signal', unit: 'degC' },
      humidity: { type: 'real', kind: 'signal', unit: '%' },
    },
    timeAdvance: () => (hasNews ? 0 : Infinity),
    output(emit) {
      if (step === 0) emit('step', SMALLEST_STEP);
      emit('temperature', air.temperature);
      emit('humidity', air.humidity);
    },
    internal() {
      hasNews = false;
    },
    external(_elapsed, inputs) {
      for (const nextStep of inputs.tick ?? []) {
        const settled = 1 - Math.exp(-step / TIME_CONSTANT);
        air.temperature += (OUTSIDE.temperature + KELVIN_PER_WATT * heat - air.temperature) * settled;
        air.humidity += (OUTSIDE.humidity + PERCENT_PER_GRAM_A_SECOND * moisture - air.humidity) * settled;
        step = nextStep;
        hasNews = true;
      }
      heat = inputs.heat?.at(-1) ?? heat;
      moisture = inputs.moisture?.at(-1) ?? moisture;
    },
  };
}
