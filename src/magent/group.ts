import { earliest, NEVER, type Tag } from '../values/tag.js';
import type { Tick } from '../values/time.js';
import type { AgentTraits, Graph } from './graph.js';
import type { MAgent, Surroundings } from './m-agent.js';
import { Sequencer } from './sequencer.js';

/**
 * By position, the agent that speaks for each: the first of those in its thread. An agent that is not
 * listed has a thread to itself.
 */
export type Leaders = readonly number[];

/** Agents at one address are a group. */
export function leadersAt(addresses: readonly (string | undefined)[]): Leaders {
  const first = new Map<string, number>();
  return addresses.map((address, position) => {
    if (address === undefined) return position;
    if (!first.has(address)) first.set(address, position);
    return first.get(address) as number;
  });
}

/** The agents that share a thread, as other threads see them: one model with a next tag and a lookahead. */
export class Group {
  readonly leader: number;
  readonly sequencer: Sequencer;
  /** By the leader of another group, the agents here that send to it. */
  private exits = new Map<number, MAgent[]>();
  private allExits: readonly MAgent[] = [];

  /** @param agents The leader first. */
  constructor(
    readonly agents: readonly MAgent[],
    surroundings: Surroundings,
    private readonly leaders: Leaders = [],
  ) {
    this.leader = agents[0].position;
    this.sequencer = new Sequencer(agents, surroundings);
  }

  get hasLeft(): boolean {
    return this.agents[0].hasLeft && this.agents.every(({ hasLeft }) => hasLeft);
  }

  get lookahead(): Tick {
    return this.allExits.reduce((least, { lookahead }) => Math.min(least, lookahead), Infinity);
  }

  /** The graph between groups: each leader stands for its group, and the other agents have no couplings. */
  contract(graph: Graph): Graph {
    const agents = [...graph.agents];
    for (const [position, traits] of graph.agents.entries()) {
      const leader = this.leaderOf(position);
      if (leader !== position) agents[leader] = merge(agents[leader], traits);
    }
    const couplings = graph.couplings.map((coupling) => ({
      ...coupling,
      source: this.leaderOf(coupling.source),
      target: this.leaderOf(coupling.target),
    }));
    return { ...graph, agents, couplings };
  }

  /** Call once the agents are set up, and after each change to the run. */
  adopt(graph: Graph): void {
    const locals = new Map(this.agents.map((agent) => [agent.position, agent]));
    const exits = new Map<number, Set<MAgent>>();
    for (const { source, target } of graph.couplings) {
      const agent = locals.get(source);
      const to = this.leaderOf(target);
      if (agent && to !== this.leader) exits.set(to, (exits.get(to) ?? new Set()).add(agent));
    }
    this.exits = new Map([...exits].map(([to, agents]) => [to, [...agents]]));
    this.allExits = [...new Set([...this.exits.values()].flat())];
    this.sequencer.adopt(graph);
  }

  /**
   * The earliest tag of any further output to one other group, or to any, given that no further input
   * arrives from outside before `inputs`.
   */
  earliestOutput(inputs: Tag, to?: number): Tag {
    const work = earliest(this.sequencer.next, inputs);
    let least = NEVER;
    const exits = to === undefined ? this.allExits : (this.exits.get(to) ?? []);
    for (let at = 0; at < exits.length; at++) least = earliest(least, exits[at].earliestOutput(work));
    return least;
  }

  private leaderOf(position: number): number {
    return this.leaders[position] ?? position;
  }
}

function merge(group: AgentTraits, member: AgentTraits): AgentTraits {
  return {
    ...group,
    runsAhead: group.runsAhead || member.runsAhead,
    isObserver: group.isObserver && member.isObserver,
    isRetired: group.isRetired && member.isRetired,
  };
}
