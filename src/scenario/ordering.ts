import type { AlgebraicLoop } from '../artifacts/contract.js';
import type { Coupling } from '../coupling/coupling.js';
import { type AgentOrder, reachable } from '../magent/graph.js';
import type { Problem } from '../values/errors.js';
import type { Description } from './description.js';
import type { Scenario } from './scenario.js';

/** A signal that waits for inputs of its own instant. */
interface Output {
  readonly agent: number;
  readonly port: string;
  /** The couplings into the inputs that it follows. */
  feeds: readonly Coupling[];
  microstep?: number;
  loop?: AlgebraicLoop;
}

/**
 * Gives each output with direct feedthrough the microstep at which all that it follows has arrived, so that
 * a value passes down a chain within one instant and each output is published once. A value published at
 * microstep m arrives at m + 1, and can be answered at m + 2.
 */
export function orderOutputs(
  scenario: Scenario,
  descriptions: ReadonlyMap<number, Description>,
  couplings: readonly Coupling[],
  problems: Problem[],
): Map<number, AgentOrder> {
  const ordering = new Ordering(scenario, descriptions, couplings, problems);
  ordering.solve();
  const orders = new Map<number, { outputs: AgentOrder['outputs'][number][]; awaited: string[] }>();
  for (const { agent, port, feeds, microstep = 0, loop } of ordering.outputs) {
    if (microstep === 0) continue;
    const order = orders.get(agent) ?? { outputs: [], awaited: [] };
    order.outputs.push({ port, microstep, loop });
    const awaited = feeds.filter(({ output }) => output.kind === 'signal').map(({ input }) => input.name);
    orders.set(agent, { ...order, awaited: [...new Set([...order.awaited, ...awaited])] });
  }
  return orders;
}

class Ordering {
  readonly outputs: Output[] = [];
  private readonly positions = new Map<string, number>();

  constructor(
    private readonly scenario: Scenario,
    private readonly descriptions: ReadonlyMap<number, Description>,
    couplings: readonly Coupling[],
    private readonly problems: Problem[],
  ) {
    const into = scenario.agents.map((): Coupling[] => []);
    for (const coupling of couplings) into[coupling.target]?.push(coupling);
    for (let agent = 0; agent < scenario.firstObserver; agent++) {
      for (const [port, inputs] of descriptions.get(agent)?.feedthrough?.dependencies ?? []) {
        const feeds = into[agent].filter(({ input }) => inputs.includes(input.name));
        this.positions.set(`${agent}.${port}`, this.outputs.push({ agent, port, feeds }) - 1);
      }
    }
  }

  /** Places outputs in topological order. What is left over is on a loop, or behind one. */
  solve(): void {
    const { outputs } = this;
    const followers = outputs.map((): number[] => []);
    for (const at of outputs.keys()) for (const source of this.sourcesOf(at)) followers[source].push(at);
    const candidates = new Set(outputs.keys());
    for (;;) {
      for (const at of candidates) {
        candidates.delete(at);
        if (outputs[at].microstep !== undefined || this.sourcesOf(at).length > 0) continue;
        outputs[at].microstep = this.earliestFor([at]);
        for (const follower of followers[at]) candidates.add(follower);
      }
      const left = outputs.findIndex(({ microstep }) => microstep === undefined);
      if (left < 0) break;
      for (const at of this.open(this.loopAbove(left)))
        for (const next of [at, ...followers[at]]) candidates.add(next);
    }
    const { maxMicrosteps } = this.scenario.time;
    const needed = outputs.reduce((most, output) => Math.max(most, lastMicrostepOf(output) + 2), 0);
    if (outputs.length === 0 || needed <= maxMicrosteps) return;
    const message = `passing values through its models takes ${needed} microsteps. Raise "maxMicrosteps" to that.`;
    this.problems.push({ path: ['time', 'maxMicrosteps'], message });
  }

  /** The output that a coupling brings within the instant, if that waits for something itself. */
  private sourceOf({ source, output, delay }: Coupling): number | undefined {
    return delay === 0 ? this.positions.get(`${source}.${output.name}`) : undefined;
  }

  /** Those that have no place yet. */
  private sourcesOf(at: number): number[] {
    const sources = this.outputs[at].feeds.flatMap((feed) => this.sourceOf(feed) ?? []);
    return sources.filter((source) => this.outputs[source].microstep === undefined);
  }

  private earliestFor(members: readonly number[]): number {
    let earliest = 0;
    for (const feed of members.flatMap((at) => this.outputs[at].feeds)) {
      const source = this.sourceOf(feed);
      const published = source === undefined ? 0 : lastMicrostepOf(this.outputs[source]);
      earliest = Math.max(earliest, feed.delay > 0 ? 1 : published + 2);
    }
    return earliest;
  }

  /** A loop upstream of an output, with no other loop upstream of itself. */
  private loopAbove(start: number): number[] {
    const into = this.outputs.map((_, at) => new Map(this.sourcesOf(at).map((source) => [source, 0])));
    const from = this.outputs.map(() => new Map<number, number>());
    for (const [at, sources] of into.entries()) for (const source of sources.keys()) from[source].set(at, 0);
    for (let at = start; ; ) {
      const [upstream, downstream] = [[...reachable(into, at)], reachable(from, at)];
      const above = upstream.findLast((other) => !downstream.has(other));
      if (above === undefined) return upstream.sort((a, b) => a - b);
      at = above;
    }
  }

  /** Breaks a loop at its first agent that yields, or else places it whole. Returns the outputs changed. */
  private open(members: readonly number[]): readonly number[] {
    const { outputs, scenario } = this;
    const traitsOf = (at: number): Description['feedthrough'] =>
      this.descriptions.get(outputs[at].agent)?.feedthrough;
    const yielding = members.find((at) => traitsOf(at)?.yields);
    if (yielding !== undefined) {
      const own = [...outputs.keys()].filter((at) => outputs[at].agent === outputs[yielding].agent);
      const closing = outputs[yielding].feeds.filter((feed) => members.includes(this.sourceOf(feed) ?? -1));
      for (const at of own)
        outputs[at].feeds = outputs[at].feeds.filter(
          ({ input }) => !closing.some((feed) => feed.input === input),
        );
      return own;
    }

    const nameOf = (at: number): string => `${scenario.agents[outputs[at].agent].name}.${outputs[at].port}`;
    const name = `of ${members.map(nameOf).join(', ')}`;
    const settings = scenario.algebraicLoops;
    const rigid = members.find((at) => traitsOf(at)?.together);
    const microstep = this.earliestFor(members);
    if (settings && rigid === undefined) {
      const { tolerance, relaxation, maxIterations } = settings;
      const loop = { name, tolerance, relaxation, lastMicrostep: microstep + 2 * maxIterations };
      for (const at of members) outputs[at].loop = loop;
    } else {
      const { agent } = outputs[members[0]];
      const path = scenario.couplings.find(
        ({ from }) => from.agent === agent && from.port === outputs[members[0]].port,
      )?.path;
      const remedy =
        rigid === undefined
          ? 'Add "algebraicLoops: iterate" to solve it, or give one of its couplings a delay.'
          : `"${scenario.agents[outputs[rigid].agent].name}" cannot be read again within a step, so it cannot be ` +
            'iterated. Give it "feedthrough: false", or give one of the couplings a delay.';
      this.problems.push({ path, message: `there is an algebraic loop ${name}. ${remedy}` });
    }
    for (const at of members) outputs[at].microstep = microstep;
    return members;
  }
}

function lastMicrostepOf({ microstep = 0, loop }: Output): number {
  return loop?.lastMicrostep ?? microstep;
}
