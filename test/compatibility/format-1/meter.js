/** Publishes its place in the group, from 1, plus the last level that it heard: at once, and then every 2 s. */
export default (_parameters, { index, now }) => {
  let [due, level] = [now(), 0];
  return {
    inputs: { level: { type: 'real', unit: 'cm', kind: 'signal' } },
    outputs: { power: { type: 'real', unit: 'W', kind: 'signal' } },
    timeAdvance: () => due - now(),
    output: (emit) => emit('power', index + 1 + level),
    internal() {
      due += 2;
    },
    external(_elapsed, inputs) {
      level = inputs.level.at(-1);
    },
  };
};
