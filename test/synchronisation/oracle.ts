/**
 * The meaning of a run, written as naively as possible: one list of pending inputs, searched and sorted at
 * every tag. It shares no code with the product.
 */
export async function runOracle({ models, couplings, stop, maxMicrosteps }) {
  const compare = (a, b) => (a[0] === b[0] ? a[1] - b[1] : a[0] - b[0]);
  const settled = [0, maxMicrosteps + 2];
  const initializing = models.map((model) => model.endInitialization !== undefined);
  const held = new Map();
  const internal = [];
  let pending = [];
  let sent = 0;

  const ask = async (agent, [tick, microstep]) => {
    const next = await models[agent].getNextEventTime();
    const least = models[agent].getNextEventMicrostep?.() ?? 0;
    internal[agent] = [next, next === tick ? Math.max(least, microstep + 1) : least];
    if (initializing[agent] && compare(settled, internal[agent]) < 0) internal[agent] = settled;
  };
  for (const agent of models.keys()) await ask(agent, [0, -1]);

  for (;;) {
    const now = [...internal, ...pending.map(({ tag }) => tag)].sort(compare)[0];
    if (now[0] > stop) return;
    const [tick, microstep] = now;
    const arrived = pending.filter(({ tag }) => compare(tag, now) === 0);
    arrived.sort((a, b) => a.position - b.position || a.order - b.order);
    pending = pending.filter((event) => !arrived.includes(event));

    for (const [agent, model] of models.entries()) {
      const isDue = compare(internal[agent], now) === 0;
      const inputs = arrived.filter(({ coupling }) => coupling.target === agent);
      if (isDue) {
        if (initializing[agent] && compare(now, settled) === 0) {
          initializing[agent] = false;
          await model.endInitialization();
        } else {
          await model.executeModel(tick);
        }
        for (let event = await model.getOutputEvent(); event; event = await model.getOutputEvent()) {
          for (const [position, coupling] of couplings.entries()) {
            if (coupling.source !== agent || coupling.output !== event.port) continue;
            const tag = coupling.delay === 0 ? [tick, microstep + 1] : [tick + coupling.delay, 0];
            pending.push({ tag, position, coupling, order: sent++, value: event.value });
          }
        }
      }
      for (const { coupling, value } of inputs) {
        if (coupling.reduce) held.set(coupling, value);
        else await model.setInputEvent(tick, coupling.input, value, microstep);
      }
      const reduced = inputs.find(({ coupling }) => coupling.reduce)?.coupling;
      if (reduced) {
        const sources = couplings.filter((other) => other.target === agent && held.has(other));
        const sum = sources.reduce((total, source) => total + held.get(source), 0);
        await model.setInputEvent(tick, reduced.input, sum, microstep);
      }
      if (isDue || inputs.length > 0) await ask(agent, now);
    }
  }
}
