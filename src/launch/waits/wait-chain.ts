import type { Sighting } from './sighting.js';

const CHAINS_SHOWN = 3;

/** A sighting from anywhere in a run. `silent` is for how long its machine has not been heard, if that is long. */
export type RemoteSighting = Sighting & { readonly machine?: string; readonly silent?: number };

/** Who waits for whom, down to the root cause: one sentence per cause, by the longest chain that ends in it. */
export function explainWaits(sightings: readonly RemoteSighting[]): string[] {
  const byName = new Map(sightings.map((sighting) => [sighting.leader ?? sighting.agent, sighting]));
  const chains = new Map<string, RemoteSighting[]>();
  for (const first of sightings) {
    if (first.state !== 'waiting' && first.state !== 'busy' && first.silent === undefined) continue;
    const chain = new Set([first]);
    for (const { waitsFor = '', silent } of chain) {
      const next = silent === undefined ? byName.get(waitsFor) : undefined;
      if (next) chain.add(next);
    }
    const links = [...chain];
    const root = links[links.length - 1];
    // Agents that wait for each other in a circle have one cause between them.
    const cause =
      root.silent !== undefined
        ? `machine ${root.machine}`
        : root.state === 'waiting'
          ? 'circle'
          : `agent ${root.agent}`;
    if (links.length > (chains.get(cause)?.length ?? 0)) chains.set(cause, links);
  }
  return [...chains.values()].slice(0, CHAINS_SHOWN).map(sentenceOf);
}

function sentenceOf(chain: readonly RemoteSighting[]): string {
  const clauses = chain.map((link, at) => {
    const isByProxy = link.leader !== undefined && link.leader !== link.agent;
    const subject = at === 0 ? `"${link.agent}"` : isByProxy ? `on whose thread "${link.agent}"` : 'which';
    return `${subject} ${predicateOf(link)}`;
  });
  return clauses.join(', ');
}

function predicateOf({
  state,
  time,
  call,
  waitsFor,
  promised,
  still,
  machine,
  silent,
}: RemoteSighting): string {
  if (silent !== undefined) return `is on ${machine}, silent for ${Math.round(silent)} s`;
  switch (state) {
    case 'waiting':
      return `waits at ${time} s for "${waitsFor}" ${promised === undefined ? 'to catch up' : `(promised ${promised} s)`}`;
    case 'busy':
      if (call === 'open') return `has been loading or compiling its model for ${Math.round(still)} s`;
      return `has been inside ${call} at ${time} s for ${Math.round(still)} s`;
    case 'ready':
      return still < 2
        ? `is at work at ${time} s`
        : `could go on from ${time} s, but its process has not for ${Math.round(still)} s`;
    case 'pacing':
      return 'waits for the wall clock';
    case 'paused':
      return `is paused at ${time} s`;
    case 'finished':
      return 'has finished';
  }
}
