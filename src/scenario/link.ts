import { fitPorts } from '../coupling/compatibility.js';
import type { Coupling } from '../coupling/coupling.js';
import type { AgentTraits, Graph } from '../magent/graph.js';
import { isInputError, type Problem } from '../values/errors.js';
import type { Port } from '../values/port.js';
import { CarriedUnits } from './carried-units.js';
import { type Description, portUses } from './description.js';
import { orderOutputs } from './ordering.js';
import {
  type AgentSpec,
  agentAt,
  type CouplingSpec,
  lifetimeOf,
  namesOf,
  observerAt,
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
    const ports = namesOf(scenario).map(
      (_, at) => new Map(descriptions.get(at)?.[side].map((p) => [p.name, p])),
    );
    return ({ agent, port }) => ports[agent].get(port);
  };
  const inputOf = portsByName('inputs');
  const outputOf = portsByName('outputs');
  const units = new CarriedUnits(scenario, descriptions, outputOf);
  const couplings: Coupling[] = [];
  const earlierInto = new Map<Port, CouplingSpec[]>();
  const repeats = new Map<string, number>();

  for (const spec of scenario.couplings) {
    const { from, to, operations, reduce, path, epoch = 0 } = spec;
    const output = outputOf(from);
    const input = inputOf(to);
    if (!output || !input) continue;
    const ends = `${showReference(scenario, from)} -> ${showReference(scenario, to)}`;
    const repeat = (repeats.get(ends) ?? 0) + 1;
    repeats.set(ends, repeat);
    const earlier = earlierInto.get(input) ?? [];
    problems.push(...checkSharedInput(scenario, input, earlier, spec));
    earlier.push(spec);
    earlierInto.set(input, earlier);
    try {
      const name = repeat === 1 ? ends : `${ends} (${repeat})`;
      const delay = timeline.toTicks(spec.delay);
      const fit = fitPorts(units.outputFor(spec, output, input), input, operations, reduce);
      couplings.push({
        name,
        source: from.agent,
        output,
        target: to.agent,
        input,
        delay,
        operations,
        reduce,
        epoch,
        targetName: agentAt(scenario, to.agent).name,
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
      const target = scenario.firstObserver + at;
      const name = `${input.name} -> ${observer.name}`;
      couplings.push({
        name,
        source: reference.agent,
        output,
        target,
        input,
        delay: 0,
        operations: [],
        epoch: reference.epoch ?? 0,
        targetName: observer.name,
      });
    }
  }
  // Positions must not move when the graph grows. Models that are running cannot be put in a new order.
  couplings.sort((a, b) => a.epoch - b.epoch);
  const orders = orderOutputs(
    scenario,
    descriptions,
    couplings.filter(({ epoch }) => epoch === 0),
    problems,
  );
  const uses = portUses(scenario);
  const agents = namesOf(scenario).map((name, position): AgentTraits => {
    const isObserver = observerAt(scenario, position) !== undefined;
    const spec: Partial<AgentSpec> = isObserver ? {} : agentAt(scenario, position);
    const { lookahead = 0, settles = false, runsAhead = false } = descriptions.get(position) ?? {};
    const { open } = uses[position];
    return {
      ...{ name, lookahead, settles, runsAhead, isObserver },
      ...lifetimeOf(spec, timeline),
      epoch: spec.epoch ?? 0,
      isRetired: spec.isRetired,
      order: orders.get(position),
      open: {
        inputs: open.flatMap((port) => inputOf(port) ?? []),
        outputs: open.flatMap((port) => outputOf(port) ?? []),
      },
    };
  });
  return { agents, couplings, epoch: scenario.changes.length };
}

/** A signal can pass from one source to another, if the first has left when the second joins. */
function checkSharedInput(
  scenario: Scenario,
  input: Port,
  earlier: readonly CouplingSpec[],
  spec: CouplingSpec,
): Problem[] {
  const name = showReference(scenario, spec.to);
  if (earlier.length > 0 && earlier[0].reduce !== spec.reduce) {
    return [
      { path: spec.path, message: `the couplings into ${name} differ in "reduce". Give all the same.` },
    ];
  }
  if (input.kind === 'event' || spec.reduce) return [];
  const { join = -Infinity, leave = Infinity } = agentAt(scenario, spec.from.agent);
  const rival = earlier.find(({ from }) => {
    const other = agentAt(scenario, from.agent);
    return (other.join ?? -Infinity) < leave && join < (other.leave ?? Infinity);
  });
  if (!rival) return [];
  const remedy = 'To combine several, give each coupling "reduce": sum, mean, min, max or array.';
  return [
    {
      path: spec.path,
      message: `the signal ${name} already has the source ${showReference(scenario, rival.from)}. ${remedy}`,
    },
  ];
}
