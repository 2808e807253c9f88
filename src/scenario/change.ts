import { z } from 'zod';
import type { Problem } from '../values/errors.js';
import { Reader } from './reader.js';
import { isPattern, Roster } from './roster.js';
import {
  agentAt,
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
  const timeline = timelineOf(scenario.time);
  const isThere = (position: number): boolean => {
    const { join, leave } = lifetimeOf(agentAt(scenario, position), timeline);
    return !('at' in change) || (join < timeline.toTicks(change.at) && timeline.toTicks(change.at) < leave);
  };
  const chosen = new Set<number>();
  for (const name of named) {
    const before = problems.length;
    const found = roster.find(name, [], problems).filter(isThere);
    for (const position of found) chosen.add(position);
    if (found.length === 0 && problems.length === before && 'at' in change) {
      problems.push({
        message: `"${name}" is not in the run at ${change.at} s: it has left, or has not joined yet.`,
      });
    }
  }
  const departure = 'at' in change ? { leave: change.at } : { isRetired: true };
  const agents = agentEntries(scenario).map(([position, agent]) =>
    chosen.has(position) ? { ...agent, ...departure } : agent,
  );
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

  // The columns of a CSV or Parquet file are fixed.
  const observers = scenario.observers.map((observer) => {
    const found =
      observer.format === 'csv' || observer.format === 'parquet'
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
  const firstNew = namesOf(before).length;
  // The time of a leave is not known yet, so all that it names count.
  const change = after.changes[after.changes.length - 1];
  const leaving =
    'leave' in change ? change.leave.flatMap((name) => rosterOf(before).find(name, [], [])) : [];
  const ways = [
    ...after.couplings.map(({ from, to }) => [from.agent, to.agent]),
    ...after.observers.flatMap(({ ports }, at) =>
      ports.map(({ agent }) => [agent, after.firstObserver + at]),
    ),
  ];
  const touched = new Set([...leaving, ...[...namesOf(after).keys()].slice(firstNew)]);
  for (const agent of touched) for (const [source, target] of ways) if (source === agent) touched.add(target);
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
