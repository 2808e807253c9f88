import type { AtomicModel } from 'consort';

/** Idle until asked. It then answers the agent that asked, and no other. */
export default function sensor(): AtomicModel<{ value: number; ask: { agent: string } }> {
  let value = Number.NaN;
  const askers: string[] = [];
  return {
    inputs: { value: { type: 'real', kind: 'signal' }, ask: 'any' },
    outputs: { answer: 'any' },
    timeAdvance: () => (askers.length > 0 ? 0 : Infinity),
    output(emit) {
      for (const agent of askers) emit('answer', { agent, value });
    },
    internal() {
      askers.length = 0;
    },
    external(_elapsed, inputs) {
      value = inputs.value?.at(-1) ?? value;
      for (const { agent } of inputs.ask ?? []) askers.push(agent);
    },
  };
}
