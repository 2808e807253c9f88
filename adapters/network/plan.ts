import { InputError, type Port, type Problem, suggest, type Timeline } from 'consort/adapter';
import { type Hop, Routing } from './routing.js';
import type { Flow, Link, Topology } from './topology.js';

export interface RoutedFlow extends Flow {
  readonly name: string;
  /** At least one hop. */
  readonly route: readonly Hop[];
}

/** A network that makes sense. A flow and its two ports have the same position. */
export interface NetworkPlan {
  readonly routing: Routing;
  readonly flows: readonly RoutedFlow[];
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  /** For the model's member of that name. */
  readonly passesOn: ReadonlyMap<string, string>;
}

/** Routes the flows. Throws an `InputError` that lists every fault of the links and flows. */
export function planNetwork(topology: Topology, timeline: Timeline): NetworkPlan {
  const routing = new Routing(topology.links);
  const flows = Object.entries(topology.flows).map(([name, flow]) => ({
    ...flow,
    name,
    route: routing.route(flow.from, flow.to),
  }));
  const problems = [
    ...linkProblems(topology.links),
    ...flows.flatMap((flow) => [...routeProblems(flow, routing), ...periodProblems(flow, timeline)]),
  ];
  if (problems.length > 0) throw new InputError(problems);

  const ports = (end: string): Port[] =>
    flows.map(({ name }) => ({ name: `${name}.${end}`, type: 'any', kind: 'event' }));
  const passesOn = new Map(flows.map(({ name }) => [`${name}.out`, `${name}.in`]));
  return { routing, flows, inputs: ports('in'), outputs: ports('out'), passesOn };
}

function* linkProblems(links: readonly Link[]): Generator<Problem> {
  const pairs = new Set<string>();
  for (const [index, { between }] of links.entries()) {
    const path = ['links', index, 'between'];
    const [a, b] = between;
    const pair = JSON.stringify(between.toSorted());
    const twice = between.find((node, at) => between.indexOf(node) < at);
    if (twice !== undefined) {
      yield { path, message: `the link joins "${twice}" to itself. Name two different nodes.` };
    } else if (pairs.has(pair)) {
      yield { path, message: `"${a}" and "${b}" are linked already. A link works both ways; remove one.` };
    }
    pairs.add(pair);
  }
}

function* routeProblems(flow: RoutedFlow, routing: Routing): Generator<Problem> {
  const { name, from, to } = flow;
  const unknown = (['from', 'to'] as const).filter((end) => !routing.has(flow[end]));
  for (const end of unknown) {
    const remedy = suggest(flow[end], routing.nodes);
    yield {
      path: ['flows', name, end],
      message: `flow "${name}": no link has a node "${flow[end]}". ${remedy}`,
    };
  }
  if (unknown.length > 0 || flow.route.length > 0) return;
  const fault =
    from === to
      ? `starts and ends at "${to}". Name two different nodes.`
      : `has no route from "${from}" to "${to}". Add a link that connects them.`;
  yield { path: ['flows', name, 'to'], message: `flow "${name}" ${fault}` };
}

function* periodProblems({ name, every, start, stop }: RoutedFlow, timeline: Timeline): Generator<Problem> {
  if (every === undefined && (start ?? stop) !== undefined) {
    const key = start === undefined ? 'stop' : 'start';
    const message = `flow "${name}": "${key}" is for background traffic. Add "every", or remove it.`;
    yield { path: ['flows', name, key], inKey: true, message };
  }
  if (every !== undefined && !timeline.resolves(every)) {
    const message = `flow "${name}": a period of ${every} s is below the resolution. Set a finer time.resolution.`;
    yield { path: ['flows', name, 'every'], message };
  }
  if (start !== undefined && stop !== undefined && stop < start) {
    const message = `flow "${name}" stops at ${stop} s, before it starts at ${start} s. Give a later "stop".`;
    yield { path: ['flows', name, 'stop'], message };
  }
}
