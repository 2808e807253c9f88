import { type AgentContext, InputError, isInputError, type Problem, suggest } from 'consort/adapter';
import { type Hop, MAX_UDP_PAYLOAD, type NetworkPlan, paceOf, planNetwork } from 'consort/adapter/network';
import type { Options, Segment, Transfer } from './options.js';

const DEFAULT_WIFI_DISTANCE = 10;

/** The rates of 802.11b and 802.11a, and ns-3's names for them. */
const WIFI_MODES = new Map([
  ...[1, 2, 5.5, 11].map((rate) => [rate * 1e6, `DsssRate${String(rate).replace('.', '_')}Mbps`] as const),
  ...[6, 9, 12, 18, 24, 36, 48, 54].map((rate) => [rate * 1e6, `OfdmRate${rate}Mbps`] as const),
]);

export interface Layout extends Pick<Options, 'pcap'> {
  readonly links: Segment[];
  readonly flows: Record<string, Transfer>;
}

/**
 * The parameters of program/ns3-network.cc: nodes and links by number, delays in nanoseconds, and the
 * `network` adapter's routes. Throws an `InputError` that lists every fault of the layout.
 */
export function drawBlueprint(
  layout: Layout,
  { name, timeline }: AgentContext,
): { blueprint: object } & Pick<NetworkPlan, 'passesOn'> {
  const { links, flows, pcap = false } = layout;
  const problems = [...segmentProblems(links), ...transferProblems(flows)];
  let plan: NetworkPlan | undefined;
  try {
    plan = planNetwork(layout, timeline);
  } catch (error) {
    if (!isInputError(error)) throw error;
    problems.push(...error.problems);
  }
  const nodes = [...new Set(links.flatMap(({ between }) => between))];
  const captured = typeof pcap === 'boolean' ? (pcap ? nodes : []) : pcap;
  for (const [at, node] of captured.entries()) {
    if (!nodes.includes(node))
      problems.push({ path: ['pcap', at], message: `no link has a node "${node}". ${suggest(node, nodes)}` });
  }
  if (!plan || problems.length > 0) throw new InputError(problems);

  const { routing } = plan;
  const numberOf = new Map<unknown, number>(
    [...nodes.entries(), ...links.entries()].map(([at, item]) => [item, at]),
  );
  const numbered = (route: readonly Hop[]): object[] =>
    route.map(({ link, from, to }) => ({
      link: numberOf.get(link),
      from: numberOf.get(from),
      to: numberOf.get(to),
    }));
  const delays = links.map(({ delay }) => Math.round(delay * 1e9));
  const blueprint = {
    nodes: nodes.length,
    // Whatever an input causes has to cross a link before it can come out.
    lookahead: delays.reduce((a, b) => Math.min(a, b)),
    links: links.map(({ type, between, rate, loss, queue, distance = DEFAULT_WIFI_DISTANCE }, at) => {
      const members = between.map((node) => numberOf.get(node));
      return {
        type,
        nodes: members,
        rate,
        delay: delays[at],
        loss,
        queue,
        distance,
        mode: WIFI_MODES.get(rate),
      };
    }),
    flows: plan.flows.map((flow) => ({
      name: flow.name,
      protocol: flows[flow.name].protocol,
      size: flow.size,
      route: numbered(flow.route),
      routeBack: numbered(routing.route(flow.to, flow.from)),
      background: paceOf(flow, timeline),
    })),
    captures: links.flatMap(({ between }, link) =>
      between
        .filter((node) => captured.includes(node))
        .map((node) => ({
          link,
          node: numberOf.get(node),
          file: `${name}-${encodeURIComponent(node)}-${link}.pcap`,
        })),
    ),
  };
  return { blueprint, passesOn: plan.passesOn };
}

function* segmentProblems(links: readonly Segment[]): Generator<Problem> {
  for (const [at, { type, between, rate, delay, distance }] of links.entries()) {
    const problem = (key: string, message: string): Problem => ({ path: ['links', at, key], message });
    if (type === 'point-to-point' && between.length > 2) {
      yield problem(
        'between',
        'a point-to-point link joins two nodes. For more, add "type: csma" or "type: wifi".',
      );
    }
    if (type !== 'wifi') {
      if (distance !== undefined)
        yield problem('distance', '"distance" is for Wi-Fi. Use "delay" on a wire.');
      continue;
    }
    if (delay > 0) yield problem('delay', 'the delay of Wi-Fi follows from its "distance". Remove "delay".');
    if (!WIFI_MODES.has(rate)) {
      const rates = [...WIFI_MODES.keys()].map((known) => known / 1e6).sort((a, b) => a - b);
      yield problem('rate', `Wi-Fi has no rate of ${rate / 1e6} Mbps. Choose from ${rates.join(', ')} Mbps.`);
    }
  }
}

function* transferProblems(flows: Layout['flows']): Generator<Problem> {
  for (const [name, { protocol, size }] of Object.entries(flows)) {
    const path = ['flows', name, 'size'];
    if (protocol === 'udp' && size > MAX_UDP_PAYLOAD) {
      yield {
        path,
        message: `flow "${name}": UDP carries at most ${MAX_UDP_PAYLOAD} bytes. Use "protocol: tcp".`,
      };
    } else if (protocol === 'tcp' && size === 0) {
      yield { path, message: `flow "${name}": a message over TCP needs at least one byte.` };
    }
  }
}
