import { simulate } from '../support/project.js';

/** Emits each [time, flow, value] of its script on the port named after the flow. */
const SENDER = `export default ({ script }, { now }) => ({
  outputs: Object.fromEntries(script.map(([, flow]) => [flow, 'any'])),
  timeAdvance: () => (script.length > 0 ? script[0][0] - now() : Infinity),
  output(emit) { for (const [time, flow, value] of script) if (time === now()) emit(flow, value); },
  internal() { script = script.filter(([time]) => time > now()); },
})`;

export type Sending = readonly [seconds: number, flow: string, value: unknown];

interface Network {
  readonly links: readonly object[];
  readonly flows: Readonly<Record<string, object>>;
}

/** Sends a script through a network. Each delivery is [nanoseconds, flow, value]. */
export async function carry(network: Network, script: readonly Sending[], settings = {}, options = {}) {
  const fed = [...new Set(script.map(([, flow]) => flow))];
  const { lines, logs } = await simulate(
    {
      version: 1,
      time: { stop: 10 },
      agents: {
        sender: { adapter: 'devs', module: 'sender.js', parameters: { script } },
        wan: { adapter: 'network', ...network },
      },
      couplings: fed.map((flow) => ({ from: `sender.${flow}`, to: `wan.${flow}.in` })),
      observers: {
        results: { ports: Object.keys(network.flows).map((flow) => `wan.${flow}.out`), format: 'jsonl' },
      },
      ...settings,
    },
    { 'sender.js': SENDER },
    options,
  );
  const deliveries = lines().map(({ time, port, value }) => [
    Math.round(time * 1e9),
    port.split('.')[1],
    value,
  ]);
  return { deliveries, logs };
}

/** This many messages at once, numbered from 0. */
export function burst(flow: string, count: number, seconds = 0): Sending[] {
  return Array.from({ length: count }, (_, i) => [seconds, flow, i]);
}
