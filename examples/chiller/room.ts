import type { AtomicModel } from 'consort';

/** °C: the air that the chiller supplies. */
const INLET = 24;
/** °C: the power is cut when the air reaches this. */
const THRESHOLD = 40;
/** J/K: the mass of the air times its specific heat. */
const HEAT_CAPACITY = 294 * 1006;
const HEAT_PER_WATT = 1.2;
const COIL_EFFICIENCY = 0.9;
/** W: the chiller fails when it is asked for this much cooling. */
const CRITICAL_LOAD = 23_000;

/** The equations of the FMU `room`. The load is constant between inputs, so they need no solver. */
export default function room(): AtomicModel<{ P_load: number }> {
  /** `warming` is in K/s once the chiller has failed. */
  let [temperature, warming] = [INLET, 0];
  let [chiller, power, hasNews] = [true, true, true];
  const untilShutdown = (): number =>
    power && !chiller && warming > 0 ? Math.max(0, THRESHOLD - temperature) / warming : Infinity;
  return {
    inputs: { P_load: { type: 'real', kind: 'signal', unit: 'W' } },
    outputs: {
      T_out: { type: 'real', kind: 'signal', unit: 'degC' },
      chiller: { type: 'boolean', kind: 'signal' },
      power: { type: 'boolean', kind: 'signal' },
    },
    timeAdvance: () => (hasNews ? 0 : untilShutdown()),
    output(emit) {
      if (!hasNews) return;
      emit('T_out', temperature);
      emit('chiller', chiller);
      emit('power', power);
    },
    internal() {
      if (hasNews) {
        hasNews = false;
        return;
      }
      // The only other event is the shutdown. Outputs precede transitions, so it is told at the next microstep.
      temperature = THRESHOLD;
      power = false;
      hasNews = true;
    },
    external(elapsed, { P_load: loads = [] }) {
      if (!chiller) temperature += warming * elapsed;
      for (const load of loads) {
        const heat = HEAT_PER_WATT * load;
        warming = heat / HEAT_CAPACITY;
        if (chiller) temperature = INLET + warming;
        chiller &&= heat / COIL_EFFICIENCY < CRITICAL_LOAD;
      }
      hasNews = true;
    },
  };
}
