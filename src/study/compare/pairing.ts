import { InputError } from '../../values/errors.js';
import { listNames, suggest } from '../../values/suggest.js';
import { portsNamed, type Track } from '../ports.js';
import type { Source } from './source.js';

export type Pair = readonly [a: Track, b: Track];

export interface Pairing {
  readonly pairs: readonly Pair[];
  /** For each side, the ports that the other lacks. */
  readonly alone: readonly (readonly string[])[];
  /** For each side, further recordings of ports that are compared. */
  readonly spare: readonly (readonly Track[])[];
}

/**
 * Pairs the chosen ports within observers of one name, and those that are left across observers. Throws
 * `InputError` if there is no pair.
 */
export function pairTracks(sources: readonly Source[], words: readonly string[] = []): Pairing {
  const chosen = choose(sources, words);
  const sides = sources.map(({ tracks }) => tracks.filter(({ port }) => chosen.has(port.name)));
  const [inA, inB] = sides.map(byPort);
  const pairs = [...inA].flatMap(([name, ours]): Pair[] => {
    const theirs = inB.get(name) ?? [];
    const namesakes = ours.flatMap((a) =>
      theirs.filter((b) => a.observer === b.observer).map((b): Pair => [a, b]),
    );
    return namesakes.length > 0 || theirs.length === 0 ? namesakes : [[ours[0], theirs[0]]];
  });
  if (pairs.length === 0) {
    const [a, b] = [inA, inB].map(
      (ports, side) => `${sources[side].path} has ${listNames([...ports.keys()]) || 'none'}`,
    );
    const remedy = sources.some(({ tracks }) => tracks.length === 0)
      ? "Only an observer's file can be compared, and it is on the machine that ran that observer."
      : 'Name the ports alike on both sides.';
    throw new InputError(`there is no port to compare: ${a}, and ${b}. ${remedy}`);
  }
  const paired = new Set(pairs.flat());
  const isShared = (name: string): boolean => inA.has(name) && inB.has(name);
  return {
    pairs,
    alone: [inA, inB].map((ports) => [...ports.keys()].filter((name) => !isShared(name))),
    spare: sides.map((tracks) => tracks.filter((track) => isShared(track.port.name) && !paired.has(track))),
  };
}

function choose(sources: readonly Source[], words: readonly string[]): Set<string> {
  const all = new Set(sources.flatMap(({ tracks }) => tracks.map(({ port }) => port.name)));
  if (words.length === 0) return all;
  const named = words.flatMap((word) => {
    const found = portsNamed(word, all);
    if (found.length > 0) return found;
    throw new InputError({
      file: `--port ${word}:`,
      message: `neither side has it. ${suggest(word, [...all])}`,
    });
  });
  return new Set(named);
}

function byPort(tracks: readonly Track[]): Map<string, Track[]> {
  const groups = new Map<string, Track[]>();
  for (const track of tracks) groups.set(track.port.name, [...(groups.get(track.port.name) ?? []), track]);
  return groups;
}
