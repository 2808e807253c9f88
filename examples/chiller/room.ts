import type { AtomicModel } from 'consort';

const INLET = 24;
const THRESHOLD = 40;
/** J/K: the mass of the air times its specific heat. */
const HEAT_CAPACITY = 294 * 1006;
const HEAT_PER_WATT = 1.2;
const COIL_EFFICIENCY = 0.9;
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
      // With no news to tell, the event is the shutdown, which is news.
      if (!hasNews) [temperature, power] = [THRESHOLD, false];
      hasNews = !hasNews;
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
