import type { Channels, Graph } from './graph.js';

/**
 * The members of a cycle that watch the others when promises start to creep. Every loop passes through
 * one of them, which is enough to stop all creep; were every member to watch, a network with a hundred
 * meters would cost ten thousand reports a round. Every agent computes the same set from the graph.
 */
export function chooseWatchers(
  graph: Graph,
  { from, into }: Channels,
  members: readonly number[],
): Set<number> {
  const watchers = new Set(members.filter((member) => graph.agents[member].runsAhead));
  const left = new Set(members.filter((member) => !watchers.has(member)));
  const degree = (others: ReadonlyMap<number, unknown>): number =>
    [...others.keys()].filter((other) => left.has(other)).length;
  const loopsThrough = (member: number): number => degree(from[member]) * degree(into[member]);

  while (left.size > 0) {
    const before = left.size;
    for (const member of left) if (loopsThrough(member) === 0) left.delete(member);
    if (left.size < before) continue;
    const busiest = [...left].reduce((a, b) => (loopsThrough(b) > loopsThrough(a) ? b : a));
    watchers.add(busiest);
    left.delete(busiest);
  }
  return watchers;
}
