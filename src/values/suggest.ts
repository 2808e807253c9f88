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
  const listed = valid.slice(0, LISTED).map((candidate) => `"${candidate}"`);
  const more = valid.length > LISTED ? ` and ${valid.length - LISTED} more` : '';
  return `Choose from ${listed.join(', ')}${more}.`;
}
