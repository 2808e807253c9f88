import type { ModelArtifact } from '../artifacts/contract.js';
import type { Problem } from '../values/errors.js';
import type { Port } from '../values/port.js';
import { suggest } from '../values/suggest.js';
import type { Tick } from '../values/time.js';
import { namesOf, type PortReference, type Scenario } from './scenario.js';

/** What the rest of a run must know of an opened model. It lists only the ports in use. */
export interface Description {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly lookahead: Tick;
  readonly settles: boolean;
  readonly runsAhead: boolean;
  /** Whether it is told its wiring, and so cannot take a port into use later. */
  readonly isWired: boolean;
  /** Each output, in use or not, that gives out the values of an input unchanged. */
  readonly passesOn?: readonly (readonly [output: string, input: string])[];
  readonly feedthrough?: {
    /** Each signal in use that follows inputs in use, and their names. */
    readonly dependencies: readonly (readonly [output: string, inputs: readonly string[]])[];
    readonly together: boolean;
    readonly yields: boolean;
  };
}

export interface PortUse {
  readonly inputs: PortReference[];
  readonly outputs: PortReference[];
  /** Kept ready for agents that join, as whichever of the two they are. */
  readonly open: PortReference[];
}

/** By position, the references that the scenario makes to each agent's ports. */
export function portUses(scenario: Scenario): PortUse[] {
  const { couplings, observers, open } = scenario;
  const uses = namesOf(scenario).map((): PortUse => ({ inputs: [], outputs: [], open: [] }));
  for (const port of open) uses[port.agent].open.push(port);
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
    const isInput = ({ port }: PortReference): boolean => model.inputs.some((input) => input.name === port);
    const open = use.open.filter(
      (reference) => ports.has(reference.port) || (side === 'outputs' && !isInput(reference)),
    );
    for (const { port: wanted, path } of [...use[side], ...open]) {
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
  const [inputs, outputs] = [select('inputs'), select('outputs')];
  return {
    inputs,
    outputs,
    feedthrough: describeFeedthrough(model, inputs, outputs),
    passesOn: model.passesOn && [...model.passesOn],
    lookahead: model.lookahead ?? 0,
    isWired: model.setUp !== undefined,
    settles: model.endInitialization !== undefined,
    runsAhead: model.executeUntil !== undefined,
  };
}

function describeFeedthrough(
  model: ModelArtifact,
  inputs: readonly Port[],
  outputs: readonly Port[],
): Description['feedthrough'] {
  const { feedthrough } = model;
  if (!feedthrough || inputs.length === 0) return undefined;
  const { together = false, yields = false } = feedthrough;
  const coupled = new Set(inputs.map(({ name }) => name));
  const positions = new Map(model.outputs.map(({ name }, position) => [name, position]));
  const followedBy = ({ name }: Port): string[] => {
    const names = feedthrough
      .dependencies(positions.get(name) as number)
      .map((input) => model.inputs[input].name);
    return names.filter((input) => coupled.has(input));
  };
  const signals = outputs.filter(({ kind }) => kind === 'signal');
  const shared = together ? [...new Set(signals.flatMap(followedBy))] : undefined;
  const dependencies = signals.map((port) => [port.name, shared ?? followedBy(port)] as const);
  return { dependencies: dependencies.filter(([, followed]) => followed.length > 0), together, yields };
}
