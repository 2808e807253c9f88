import { z } from 'zod';
import type { Problem } from '../values/errors.js';
import { Reader } from './reader.js';
import { isPattern, Roster } from './roster.js';
import {
  type AgentSpec,
  agentEntries,
  type Change,
  lifetimeOf,
  namesOf,
  type Scenario,
  timelineOf,
} from './scenario.js';

const names = z.array(z.string());

export const changeSchema: z.ZodType<Change> = z.union([
  z.object({ at: z.number(), join: z.record(z.string(), z.unknown()), folder: z.string() }),
  z.object({ at: z.number(), leave: names }),
  z.object({ retire: names }),
]);

const joinSections = z.strictObject({ agents: z.unknown(), couplings: z.unknown().optional() });

/**
 * The scenario with one more change. Positions and the order of couplings stay as they were, and what is
 * new goes at the end. A live run and its repetition both come through here, so they cannot differ.
 */
export function amend(scenario: Scenario, change: Change, problems: Problem[]): Scenario {
  const changed = { ...scenario, changes: [...scenario.changes, change] };
  if ('join' in change) return join(changed, change, problems);

  const roster = rosterOf(scenario);
  const named = 'leave' in change ? change.leave : change.retire;
  const chosen = new Set(named.flatMap((name) => roster.find(name, [], problems)));
  const timeline = timelineOf(scenario.time);
  const agents = agentEntries(scenario).map(([position, agent]): AgentSpec => {
    if (!chosen.has(position)) return agent;
    if ('retire' in change) return { ...agent, isRetired: true };
    const { join, leave } = lifetimeOf(agent, timeline);
    const tick = timeline.toTicks(change.at);
    if (tick <= join || tick >= leave)
      problems.push({ message: `"${agent.name}" is not in the run at ${change.at} s.` });
    return { ...agent, leave: change.at };
  });
  if (chosen.size === 0 && problems.length === 0)
    problems.push({ message: `no agent matches "${named.join('", "')}".` });
  return { ...changed, agents };
}

function join(scenario: Scenario, change: Extract<Change, { join: unknown }>, problems: Problem[]): Scenario {
  const epoch = scenario.changes.length;
  const taken = [...scenario.agents.map(({ group }) => group), ...scenario.observers.map(({ name }) => name)];
  const timeline = timelineOf(scenario.time);
  const reader = new Reader(timeline.from(timeline.toTicks(change.at)), problems, new Set(taken));
  const sections = reader.read(joinSections, change.join, []);
  const joiners = reader
    .agents(sections?.agents)
    .map((agent) => ({ ...agent, join: agent.join ?? change.at, folder: change.folder, epoch }));
  if (joiners.length === 0 && problems.length === 0)
    problems.push({ path: ['agents'], message: '"agents" is empty. Add at least one.' });

  const firstNew = namesOf(scenario).length;
  const joined = { ...scenario, agents: [...scenario.agents, ...joiners] };
  const roster = rosterOf(joined, reader.broken);
  const own = reader.rules(sections?.couplings ?? []);
  const couplings = [...scenario.patterns.map((rule) => ({ ...rule, path: ['agents'] })), ...own].flatMap(
    (rule) => {
      const all = reader.couplings(rule, roster);
      const fresh = all.filter(({ from, to }) => from.agent >= firstNew || to.agent >= firstNew);
      const refuse = (message: string): void => void problems.push({ path: rule.path, message });
      if (fresh.length < all.length && !isPattern(rule.from) && !isPattern(rule.to)) {
        refuse('one end of this coupling must be an agent that joins. Remove it.');
      }
      if (fresh.length > 0 && rule.operations.some((operation) => 'module' in operation)) {
        refuse(
          `the coupling ${rule.from} -> ${rule.to} has a "module" operation, which cannot be added to a live run.`,
        );
      }
      return fresh.map((coupling) => ({ ...coupling, epoch }));
    },
  );

  // A CSV file's columns are fixed by its header.
  const observers = scenario.observers.map((observer) => {
    const found =
      observer.format === 'csv'
        ? []
        : observer.patterns.flatMap((port) => roster.findPorts(port, ['agents'], problems));
    const fresh = found.filter(({ agent }) => agent >= firstNew).map((port) => ({ ...port, epoch }));
    return { ...observer, ports: [...observer.ports, ...fresh] };
  });
  const patterns = [...scenario.patterns, ...own.filter(({ from, to }) => isPattern(from) || isPattern(to))];
  return { ...joined, couplings: [...scenario.couplings, ...couplings], observers, patterns };
}

/**
 * The agents that must not have reached the time of a change: those that it adds or removes, all downstream
 * of them, and those that feed a new one.
 */
export function touchedBy(before: Scenario, after: Scenario): Set<number> {
  const earlier = new Map(agentEntries(before));
  const changed = agentEntries(after).filter(
    ([position, agent]) => earlier.get(position)?.leave !== agent.leave || !earlier.has(position),
  );
  const ways = [
    ...after.couplings.map(({ from, to }) => [from.agent, to.agent]),
    ...after.observers.flatMap(({ ports }, at) =>
      ports.map(({ agent }) => [agent, after.firstObserver + at]),
    ),
  ];
  const touched = new Set(changed.map(([position]) => position));
  for (const agent of touched) for (const [source, target] of ways) if (source === agent) touched.add(target);
  const firstNew = namesOf(before).length;
  for (const [source, target] of ways) if (target >= firstNew) touched.add(source);
  return touched;
}

/** The patterns that find no agent. They may be meant for agents that join, or be misspelt. */
export function unmatchedPatterns(scenario: Scenario): string[] {
  const roster = rosterOf(scenario);
  const references = [
    ...scenario.patterns.flatMap(({ from, to }) => [from, to]),
    ...scenario.observers.flatMap(({ patterns }) => patterns),
  ];
  return [...new Set(references)].filter(
    (reference) => isPattern(reference) && roster.findPorts(reference, [], []).length === 0,
  );
}

function rosterOf(scenario: Scenario, broken?: ReadonlySet<string>): Roster {
  return new Roster(
    agentEntries(scenario).map(([position, { name }]) => [position, name]),
    broken,
  );
}
