import { fitPorts } from '../coupling/compatibility.js';
import type { Coupling } from '../coupling/coupling.js';
import type { AgentTraits, Graph } from '../magent/graph.js';
import { isInputError, type Problem } from '../values/errors.js';
import type { Port } from '../values/port.js';
import type { Description } from './description.js';
import { orderOutputs } from './ordering.js';
import {
  type CouplingSpec,
  type PortReference,
  type Scenario,
  showReference,
  timelineOf,
} from './scenario.js';

/**
 * Joins a scenario with its models' descriptions into the graph that runs, checking types, units and the
 * number of sources. Couplings of agents or ports that are missing are left out: those are reported already.
 */
export function linkScenario(
  scenario: Scenario,
  descriptions: ReadonlyMap<number, Description>,
  problems: Problem[],
): Graph {
  const timeline = timelineOf(scenario.time);
  const portsByName = (side: 'inputs' | 'outputs'): ((reference: PortReference) => Port | undefined) => {
    const ports = scenario.agents.map(
      (_, at) => new Map(descriptions.get(at)?.[side].map((p) => [p.name, p])),
    );
    return ({ agent, port }) => ports[agent].get(port);
  };
  const inputOf = portsByName('inputs');
  const outputOf = portsByName('outputs');
  const couplings: Coupling[] = [];
  const firstInto = new Map<Port, CouplingSpec>();
  const repeats = new Map<string, number>();

  for (const spec of scenario.couplings) {
    const { from, to, operations, reduce, path } = spec;
    const output = outputOf(from);
    const input = inputOf(to);
    if (!output || !input) continue;
    const ends = `${showReference(scenario, from)} -> ${showReference(scenario, to)}`;
    const repeat = (repeats.get(ends) ?? 0) + 1;
    repeats.set(ends, repeat);
    const first = firstInto.get(input);
    if (first) problems.push(...checkSharedInput(scenario, input, first, spec));
    else firstInto.set(input, spec);
    try {
      const name = repeat === 1 ? ends : `${ends} (${repeat})`;
      const delay = timeline.toTicks(spec.delay);
      const fit = fitPorts(output, input, operations, reduce);
      couplings.push({
        name,
        source: from.agent,
        output,
        target: to.agent,
        input,
        delay,
        operations,
        reduce,
        ...fit,
      });
    } catch (error) {
      if (!isInputError(error)) throw error;
      problems.push({ path, message: `coupling ${ends}: ${error.message}` });
    }
  }

  for (const [at, observer] of scenario.observers.entries()) {
    for (const reference of observer.ports) {
      const output = outputOf(reference);
      if (!output) continue;
      const input = { ...output, name: showReference(scenario, reference) };
      const target = scenario.agents.length + at;
      const name = `${input.name} -> ${observer.name}`;
      couplings.push({ name, source: reference.agent, output, target, input, delay: 0, operations: [] });
    }
  }
  const orders = orderOutputs(scenario, descriptions, couplings, problems);
  const agents = traitsOf(scenario, descriptions).map((traits, at) => ({ ...traits, order: orders.get(at) }));
  return { agents, couplings };
}

function checkSharedInput(
  scenario: Scenario,
  input: Port,
  first: CouplingSpec,
  spec: CouplingSpec,
): Problem[] {
  const name = showReference(scenario, spec.to);
  if (first.reduce !== spec.reduce) {
    return [
      { path: spec.path, message: `the couplings into ${name} differ in "reduce". Give all the same.` },
    ];
  }
  if (input.kind === 'event' || spec.reduce) return [];
  const source = showReference(scenario, first.from);
  const remedy = 'To combine several, give each coupling "reduce": sum, mean, min, max or array.';
  return [{ path: spec.path, message: `the signal ${name} already has the source ${source}. ${remedy}` }];
}

function traitsOf(scenario: Scenario, descriptions: ReadonlyMap<number, Description>): AgentTraits[] {
  return [...scenario.agents, ...scenario.observers].map(({ name }, position) => {
    const { lookahead = 0, settles = false, runsAhead = false } = descriptions.get(position) ?? {};
    return { name, lookahead, settles, runsAhead, isObserver: position >= scenario.agents.length };
  });
}
