import type { z } from 'zod';
import type { KeyPath, Problem } from './errors.js';
import { suggest } from './suggest.js';
import { showValue } from './value.js';

export interface Validated<T> {
  /** Present unless something other than an unknown key is wrong. */
  readonly value?: T;
  readonly problems: Problem[];
}

/**
 * Checks user input against a schema. Unknown keys are reported and then set aside, so that the caller can
 * go on and list the problems that lie deeper in the same pass.
 *
 * @param at Where the input lies in its file.
 * @param otherKeys Keys that the caller has taken out of the input, to suggest for a misspelt one.
 */
export function validate<T>(
  schema: z.ZodType<T>,
  input: unknown,
  at: KeyPath = [],
  otherKeys: readonly string[] = [],
): Validated<T> {
  const validKeys: string[][] = [];
  const result = schema.safeParse(input, {
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return explain(issue);
      // Only here is the object's schema in reach, so the message carries an index to its keys.
      return String(validKeys.push(Object.keys((issue.inst as z.ZodObject).shape ?? {})) - 1);
    },
  });
  if (result.success) return { value: result.data, problems: [] };

  const problems: Problem[] = [];
  let known = input;
  for (const issue of result.error.issues) {
    const path = issue.path as KeyPath;
    if (issue.code !== 'unrecognized_keys') {
      const key = [...at, ...path].findLast((part) => typeof part === 'string');
      const subject = key === undefined ? '' : `"${key}" `;
      problems.push({ path: [...at, ...path], message: subject + issue.message });
      continue;
    }
    for (const key of issue.keys) {
      const remedy = suggest(key, [
        ...(validKeys[Number(issue.message)] ?? []),
        ...(path.length === 0 ? otherKeys : []),
      ]);
      problems.push({ path: [...at, ...path, key], inKey: true, message: `unknown key "${key}". ${remedy}` });
      known = without(known, [...path, key]);
    }
  }
  return { value: schema.safeParse(known).data, problems };
}

/** A copy that lacks the key at this path. The rest is shared, so it may hold functions. */
function without(node: unknown, [key, ...rest]: KeyPath): unknown {
  if (typeof node !== 'object' || node === null) return node;
  const copy = (Array.isArray(node) ? [...node] : { ...node }) as Record<string, unknown>;
  if (rest.length === 0) delete copy[key];
  else copy[key] = without(copy[key], rest);
  return copy;
}

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a map of keys and values',
  record: 'a map of keys and values',
};

/** The predicate of a sentence whose subject is the key at fault. */
function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is missing. Add it.';
  const found = showValue(issue.input);
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${KINDS[issue.expected] ?? issue.expected}, not ${found}.`;
    case 'invalid_value':
      return `cannot be ${found}. ${suggest(String(issue.input), issue.values.map(String))}`;
    case 'invalid_union': {
      const kinds = issue.errors
        .flat()
        .flatMap((error) => ('expected' in error ? KINDS[error.expected] : []));
      return kinds.length > 0 ? `must be ${kinds.join(' or ')}, not ${found}.` : `cannot be ${found}.`;
    }
    case 'too_small':
      if (issue.origin === 'string') return 'cannot be empty.';
      if (issue.origin === 'array') return `needs at least ${issue.minimum} in its list.`;
      return `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}, not ${found}.`;
    case 'too_big':
      if (issue.origin === 'array') return `takes at most ${issue.maximum} in its list.`;
      return `must be ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}, not ${found}.`;
    default:
      return undefined;
  }
}
