import type { ModelArtifact } from '../artifacts/contract.js';
import type { Problem } from '../values/errors.js';
import type { Port } from '../values/port.js';
import { suggest } from '../values/suggest.js';
import type { Tick } from '../values/time.js';
import type { PortReference, Scenario } from './scenario.js';

/** What the rest of a run must know of an opened model. It lists only the ports in use. */
export interface Description {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly lookahead: Tick;
  readonly settles: boolean;
  readonly runsAhead: boolean;
}

export interface PortUse {
  readonly inputs: PortReference[];
  readonly outputs: PortReference[];
}

/** For each agent, the references that the scenario makes to its ports. */
export function portUses({ agents, couplings, observers }: Scenario): PortUse[] {
  const uses = agents.map((): PortUse => ({ inputs: [], outputs: [] }));
  for (const { from, to } of couplings) {
    uses[from.agent].outputs.push(from);
    uses[to.agent].inputs.push(to);
  }
  for (const { ports } of observers) for (const port of ports) uses[port.agent].outputs.push(port);
  return uses;
}

/** Describes a model, and reports each reference to a port that it lacks. */
export function describeModel(
  name: string,
  model: ModelArtifact,
  use: PortUse,
  problems: Problem[],
): Description {
  const select = (side: 'inputs' | 'outputs'): Port[] => {
    const ports = new Map(model[side].map((port) => [port.name, port]));
    const used = new Map<string, Port>();
    for (const { port: wanted, path } of use[side]) {
      const port = ports.get(wanted);
      if (port) {
        const { type, kind, unit, unitDefinition, relative } = port;
        used.set(wanted, { name: wanted, type, kind, unit, unitDefinition, relative });
        continue;
      }
      const opposite = side === 'inputs' ? 'outputs' : 'inputs';
      const remedy = model[opposite].some((other) => other.name === wanted)
        ? `That is one of its ${opposite}; couplings go from an output to an input, and observers read outputs.`
        : suggest(wanted, [...ports.keys()]);
      problems.push({ path, message: `agent "${name}" has no ${side.slice(0, -1)} "${wanted}". ${remedy}` });
    }
    return [...used.values()];
  };
  return {
    inputs: select('inputs'),
    outputs: select('outputs'),
    lookahead: model.lookahead ?? 0,
    settles: model.endInitialization !== undefined,
    runsAhead: model.executeUntil !== undefined,
  };
}
