import { distance } from 'fastest-levenshtein';

const LISTED = 8;

/** The remedy for an unknown name, as a sentence: the nearest valid name, or else the first few. */
export function suggest(name: string, valid: readonly string[]): string {
  if (valid.length === 0) return 'There are none.';
  let nearest = valid[0];
  let least = Infinity;
  for (const candidate of valid) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  if (least <= Math.max(2, name.length / 3)) return `Did you mean "${nearest}"?`;
  return `Choose from ${listNames(valid)}.`;
}

/** The first few names in quotes, and how many more there are. */
export function listNames(names: readonly string[]): string {
  const listed = names.slice(0, LISTED).map((name) => `"${name}"`);
  return listed.join(', ') + (names.length > LISTED ? ` and ${names.length - LISTED} more` : '');
}
