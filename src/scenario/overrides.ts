import { InputError, type KeyPath } from '../values/errors.js';
import { suggest } from '../values/suggest.js';
import { SECTIONS } from './expand.js';
import type { Source } from './source.js';
import { MAX_NESTING, parseYaml, YamlFault } from './yaml.js';

/** Values to put in a scenario, by key path: `{ 'agents.wan.links[0].rate': '64kbps' }`. */
export type Overrides = Readonly<Record<string, unknown>>;

/** Reads `key=value` arguments. Each value is YAML. */
export function parseOverrides(assignments: readonly string[] = []): Overrides {
  const entries = assignments.map((assignment) => {
    const split = assignment.indexOf('=');
    const file = `--set ${assignment}:`;
    const key = assignment.slice(0, Math.max(split, 0)).trim();
    if (key === '') throw new InputError({ file, message: 'write it as key=value, such as time.stop=10s.' });
    try {
      return [key, parseYaml(assignment.slice(split + 1)).data];
    } catch (error) {
      if (!(error instanceof YamlFault)) throw error;
      const message = `the value is bad YAML (${error.message}). ${error.remedy || 'Put it in quotes.'}`;
      throw new InputError({ file, message });
    }
  });
  return Object.fromEntries(entries);
}

/** The source with the overrides applied. A problem in an overridden value is blamed on the override. */
export function withOverrides(source: Source, overrides: Overrides): Source {
  let { data } = source;
  const applied: { key: string; path: KeyPath }[] = [];
  for (const [key, value] of Object.entries(overrides)) {
    const path = resolvePath(data, key);
    data = assign(data, path, value);
    const created = path.findIndex((_, depth) => lookUp(source.data, path.slice(0, depth + 1)) === undefined);
    applied.unshift({ key, path: created < 0 ? path : path.slice(0, created + 1) });
  }
  return {
    data,
    warning: source.warning,
    locate: (problem) => {
      const cause = applied.find(({ path }) => path.every((part, depth) => problem.path?.[depth] === part));
      return cause && !problem.file ? { ...problem, file: `--set ${cause.key}:` } : source.locate(problem);
    },
  };
}

function child(node: unknown, part: string | number): unknown {
  const holds = typeof node === 'object' && node !== null && Object.hasOwn(node, part);
  return holds ? (node as Record<string, unknown>)[part] : undefined;
}

/** An accent can be one character or two, and a keyboard need not give the form that the file has. */
function keyLike(node: unknown, name: string): string {
  if (child(node, name) !== undefined) return name;
  return Object.keys(node ?? {}).find((key) => key.normalize() === name.normalize()) ?? name;
}

function lookUp(data: unknown, path: KeyPath): unknown {
  return path.reduce(child, data);
}

/**
 * Splits a key at dots and brackets. A parameter's own name may hold both (`body.frame[1].x`), so a key
 * that exists is matched whole, and so is a new one under `parameters`.
 */
function resolvePath(data: unknown, key: string): KeyPath {
  const path: (string | number)[] = [];
  for (let rest = key; rest !== ''; ) {
    if (path.length === MAX_NESTING) {
      const message = `the key has more than ${MAX_NESTING} parts. Shorten it.`;
      throw new InputError({ file: `--set ${key}:`, message });
    }
    const node = lookUp(data, path);
    const [step, bracketed, plain] = /^(?:\[(\d+)\]|([^.[]+))/.exec(rest) ?? [rest, undefined, rest];
    const name = bracketed ?? (path.length === 1 ? keyLike(node, plain) : plain);
    if (Array.isArray(node) && !(/^\d+$/.test(name) && Number(name) <= node.length)) {
      const message = `"${path.join('.')}" is a list of ${node.length}. Give a position from 0, not "${name}".`;
      throw new InputError({ file: `--set ${key}:`, message });
    }
    if (path.length === 1 && path[0] === 'agents' && step !== rest && child(node, name) === undefined) {
      const message = `there is no agent "${name}". ${suggest(name, Object.keys(node ?? {}))}`;
      throw new InputError({ file: `--set ${key}:`, message });
    }
    if (path.length === 0 && !SECTIONS.includes(name) && child(child(data, 'agents'), name) !== undefined)
      throw new InputError({ file: `--set ${key}:`, message: `"${name}" is an agent. Write agents.${key}.` });
    const isNewParameter = path.at(-1) === 'parameters' && child(node, name) === undefined;
    if (!Array.isArray(node) && (isNewParameter || child(node, rest) !== undefined)) return [...path, rest];
    path.push(Array.isArray(node) || bracketed !== undefined ? Number(name) : name);
    rest = rest.slice(step.length).replace(/^\./, '');
  }
  return path;
}

/** Copies along the path, since the data may be a caller's object, in which several keys share one part. */
function assign(node: unknown, [part, ...rest]: KeyPath, value: unknown): unknown {
  if (part === undefined) return value;
  const updated = assign(child(node, part), rest, value);
  if (Array.isArray(node) || (node === undefined && part === 0))
    return (node ?? []).toSpliced(Number(part), 1, updated);
  return { ...(typeof node === 'object' ? node : {}), [part]: updated };
}
