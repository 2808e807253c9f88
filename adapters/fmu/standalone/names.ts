/** The observer of an imported scenario, and so the name of its result file. */
export const OBSERVER = 'results';

/** What no agent may be called, in lower case. */
export function reservedNames(): Set<string> {
  return new Set([OBSERVER, '__proto__']);
}

/** A valid name near the wanted one, which it adds to `taken`. Letter case is no difference to a file system. */
export function uniqueName(wanted: string, taken: Set<string>): string {
  const stem = wanted.trim().replace(/[.[\]*/\\\p{Cc}]/gu, '_') || 'model';
  let name = stem;
  for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${stem}_${count}`;
  taken.add(name.toLowerCase());
  return name;
}
