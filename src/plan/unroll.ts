import { hyperStepOf } from './hyper-step.js';
import { Operation } from './operation.js';
import type { Link, Profile } from './profile.js';

/** No operation is free, so that one always starts later than those before it. */
const LEAST_COST = 1e-9;
/** Agents that answer their inputs come after all stages of stepped models. */
const FIRST_ANSWERING_LEVEL = 1e9;
/** A large scenario gets a shorter hyper-step, so that planning it takes a moment and not minutes. */
const OPERATION_BUDGET = 20_000;
const ROUND_OFF = 1e-9;

export interface OperationGraph {
  /** Simulated seconds. */
  readonly hyperStep: number;
  /** In the order of their tags. */
  readonly operations: readonly Operation[];
}

/** One step or event of an agent: its change of state, and its outputs by stage. */
interface Occurrence {
  readonly state: Operation;
  readonly outputs: ReadonlyMap<number, Operation>;
}

/**
 * The operation graph of Saidi, Pernet and Sorel (2017), unrolled over the hyper-step. An agent with no grid
 * is taken to work at its mean rate. Observers are left out, since nothing waits for them.
 */
export function unroll({ agents, links: allLinks }: Profile): OperationGraph {
  const links = allLinks.filter(({ source, target }) => source !== target && !agents[target].isObserver);
  const periods = agents.map(({ period, events, inputs, isObserver }) =>
    isObserver ? Infinity : (period ?? 1 / (events || inputs)),
  );
  const { span, repeats } = hyperStepOf(periods, OPERATION_BUDGET / (2 * agents.length + links.length));
  const answers = ({ target, delay }: Link): boolean =>
    agents[target].period === undefined && delay + (agents[target].lookahead ?? Infinity) < periods[target];
  const ranks = rankAlong(links.filter(answers));
  const stages = agents.map(() => new Set<number>());
  for (const { source, stage } of allLinks) stages[source].add(stage);
  const operations: Operation[] = [];
  const add = (operation: Operation): Operation => operations[operations.push(operation) - 1];
  const costOf = (agent: number, seconds: number): number =>
    Math.max(LEAST_COST, (seconds * span) / repeats[agent]);

  const occurrences = agents.map(({ seconds, stepWaits, isObserver, period }, agent) => {
    const rank = period === undefined ? ranks.get(agent) : undefined;
    const base = rank === undefined ? 0 : FIRST_ANSWERING_LEVEL + 2 * rank;
    const stateLevel = base + (stepWaits && stages[agent].size > 0 ? Math.min(...stages[agent]) : 0) - 0.5;
    const outputCost = costOf(agent, seconds.output / stages[agent].size);
    const all: Occurrence[] = [];
    for (let count = 1; !isObserver && count <= repeats[agent]; count++) {
      const time = count / repeats[agent];
      const state = add(new Operation(agent, 'state', time, stateLevel, costOf(agent, seconds.state)));
      const outputs = new Map<number, Operation>();
      for (const stage of stages[agent]) {
        const output = add(new Operation(agent, 'output', time, base + stage, outputCost));
        outputs.set(stage, output);
        state.precede(output);
      }
      const last = all.at(-1);
      for (const earlier of last ? [last.state, ...last.outputs.values()] : []) earlier.precede(state);
      all.push({ state, outputs });
    }
    return all;
  });

  for (const link of links) {
    const { source, target, share } = link;
    const { seconds, inputs } = agents[target];
    const from = { agent: source, events: (inputs * share * span) / repeats[target] };
    const delay = answers(link) ? 0 : link.delay / span;
    for (const [at, { state, outputs }] of occurrences[target].entries()) {
      // It takes the source's latest output. One of the hyper-step before is there already.
      const latest = Math.floor((state.time - delay) * repeats[source] + ROUND_OFF) - 1;
      const output = occurrences[source][latest]?.outputs.get(link.stage);
      const level = output && output.time >= state.time ? output.level + 1 : 1;
      const input = add(
        new Operation(target, 'input', state.time, level, costOf(target, seconds.input * share), from),
      );
      output?.precede(input);
      const waits = link.isAwaited || answers(link);
      if (waits && level < state.level) input.precede(state);
      else if (level > state.level) state.precede(input);
      for (const follower of link.isAwaited ? outputs.values() : [])
        if (level < follower.level) input.precede(follower);
      const next = occurrences[target][at + 1];
      if (next) input.precede(next.state);
    }
  }
  operations.sort((a, b) => a.time - b.time || a.level - b.level);
  return { hyperStep: span, operations };
}

/** Numbers the agents of these links so that each comes after its sources, except where a loop closes. */
function rankAlong(links: readonly Link[]): Map<number, number> {
  const targets = new Map<number, number[]>();
  for (const { source, target } of links) {
    if (!targets.has(source)) targets.set(source, []);
    targets.get(source)?.push(target);
  }
  const seen = new Set<number>();
  const finished: number[] = [];
  for (const root of targets.keys()) {
    const path = seen.has(root) ? [] : [root];
    while (path.length > 0) {
      const agent = path[path.length - 1];
      seen.add(agent);
      const next = targets.get(agent)?.pop();
      if (next === undefined) finished.push(path.pop() as number);
      else if (!seen.has(next)) path.push(next);
    }
  }
  return new Map(finished.reverse().map((agent, rank) => [agent, rank]));
}
