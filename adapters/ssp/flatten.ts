import type { KeyPath, Problem } from 'consort/adapter';
import type { ImportContext, Imported } from '../../src/scenario/importer.js';
import { isInput } from '../fmu/description/variable.js';
import { chooseSpan, chooseSteps } from '../fmu/standalone/experiment.js';
import { OBSERVER, reservedNames, uniqueName } from '../fmu/standalone/names.js';
import { numberIn } from './attributes.js';
import { Bundle } from './bundle.js';
import { first, type Node } from './document.js';
import { type Findings, fault, type Location } from './location.js';
import { arithmeticOf, mappingOf } from './operations.js';
import { legsOf } from './route.js';
import { bindParameters, startValuesOf } from './start-values.js';
import {
  type Component,
  type Connector,
  chainTo,
  componentsOf,
  hopsAlong,
  type System,
} from './structure.js';

type Definition = Imported['data'];
type Coupling = NonNullable<Definition['couplings']>[number];

/** Turns a hierarchy of systems into a scenario: an agent for each FMU, a coupling for each way between two. */
export class Flattener {
  private readonly bundle: Bundle;
  private readonly components: readonly Component[];
  private readonly names: ReadonlyMap<Component, string>;
  /** Where each part of the scenario was written, by its key path. */
  private readonly origins = new Map<string, Location>();
  /** Inputs whose couplings do their own converting. */
  private readonly unitless = new Set<Connector>();

  constructor(
    private readonly root: Node,
    private readonly system: System,
    private readonly findings: Findings,
    private readonly context: ImportContext,
  ) {
    this.bundle = new Bundle(context.temporaryFolder);
    this.components = componentsOf(system);
    const taken = reservedNames();
    this.names = new Map(
      this.components.map((component) => [component, uniqueName(component.path.join('_'), taken)]),
    );
  }

  async flatten(): Promise<Imported> {
    const { components, context, system } = this;
    if (components.length === 0) throw fault(system.at, 'the system has no component. Add one.');
    const experiment = first(this.root, 'DefaultExperiment');
    if (experiment) this.origins.set(keyOf(['time']), experiment.at);
    const stated = { start: numberIn(experiment, 'startTime'), stop: numberIn(experiment, 'stopTime') };
    const time = chooseSpan(stated, context);
    const steps = chooseSteps(
      components.map(({ step, fmu }) => step ?? fmu.experiment.step),
      time,
      context,
    );
    const couplings = await this.couplings();
    const data: Definition = { version: 1, time, agents: await this.agents(steps), couplings };
    const ports = components.flatMap((component) => this.observed(component));
    if (ports.length > 0) data.observers = { [OBSERVER]: { ports } };
    this.findings.throwIfAny();
    const { folder, files } = this.bundle;
    return { data, folder, files, locate: (problem) => this.locate(problem) };
  }

  private async agents(steps: readonly number[]): Promise<Definition['agents']> {
    const { findings, context } = this;
    const bound = bindParameters(this.system, findings);
    const agents: Definition['agents'] = {};
    for (const [position, component] of this.components.entries()) {
      const name = this.names.get(component) as string;
      const starts = (await findings.attempt(() => startValuesOf(component, bound, findings, context))) ?? [];
      this.origins.set(keyOf(['agents', name]), component.at);
      for (const start of starts)
        this.origins.set(keyOf(['agents', name, 'parameters', start.name]), start.at);
      const unitless = [...component.connectors.values()].filter((one) => this.unitless.has(one));
      agents[name] = {
        adapter: 'fmu',
        path: this.bundle.addFmu(component.source.path),
        ...(component.interface && { interface: component.interface }),
        step: steps[position],
        ...(unitless.length > 0 && { units: Object.fromEntries(unitless.map((one) => [one.name, null])) }),
        ...(starts.length > 0 && {
          parameters: Object.fromEntries(starts.map((start) => [start.name, start.value])),
        }),
      };
    }
    return agents;
  }

  private async couplings(): Promise<Coupling[]> {
    const couplings: Coupling[] = [];
    for (const connector of this.components.flatMap(({ connectors }) => [...connectors.values()])) {
      const { feed } = connector;
      const coupling = feed && (await this.findings.attempt(() => this.coupling(connector, feed.at)));
      if (coupling) this.origins.set(keyOf(['couplings', couplings.push(coupling) - 1]), feed.at);
    }
    return couplings;
  }

  /** There is none where the connections lead back to no FMU. The input then keeps its start value. */
  private coupling(end: Connector, at: Location): Coupling | undefined {
    const chain = chainTo(end);
    const [source, target] = [chain[0].port, end.port];
    if (!source || !target) return undefined;
    const [from, to] = [source, target].map(
      ({ component, variable }) => `${this.names.get(component)}.${variable.name}`,
    );
    if (!isInput(target.variable)) {
      const remedy = 'Only inputs and tunable parameters can; bind a value to it instead.';
      throw fault(at, `${to} cannot take its value from another FMU. ${remedy}`);
    }
    const legs = legsOf({ from: chain[0].quantity, hops: hopsAlong(chain) }, this.context.conversionBetween);
    const mapping = mappingOf(legs, source.variable);
    if (mapping)
      return { from, to, operations: [{ module: `./${this.bundle.addModule(`map-${to}`, mapping)}` }] };
    const { operations, shedsUnit } = arithmeticOf(legs, [source.variable, target.variable], this.context);
    if (shedsUnit) this.unitless.add(end);
    return operations.length > 0 ? { from, to, operations } : { from, to };
  }

  private observed(component: Component): string[] {
    const variables = [...component.fmu.variables.values()];
    const outputs = variables.filter(
      ({ name, causality }) => causality === 'output' || component.connectors.get(name)?.kind === 'output',
    );
    return outputs.map(({ name }) => `${this.names.get(component)}.${name}`);
  }

  private locate(problem: Problem): Problem {
    if (problem.file) return problem;
    const path = problem.path ?? [];
    const nearest = path
      .map((_, depth) => this.origins.get(keyOf(path.slice(0, depth + 1))))
      .findLast(Boolean);
    return { ...problem, ...(nearest ?? this.system.at) };
  }
}

function keyOf(path: KeyPath): string {
  return JSON.stringify(path);
}
