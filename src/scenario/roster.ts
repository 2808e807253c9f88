import type { KeyPath, Problem } from '../values/errors.js';
import { suggest } from '../values/suggest.js';
import type { PortReference } from './scenario.js';

/** Whether a name or reference has a `*` other than a group's `[*]`. Such a pattern also finds later agents. */
export function isPattern(reference: string): boolean {
  return reference
    .split('.')[0]
    .replace(/\[\*\]$/, '')
    .includes('*');
}

/**
 * Finds agents by name (`plant`, `meter[3]`), by group (`meter[*]`) or by pattern (`ball*`). An accent may be
 * part of its letter or follow it, as in text from macOS.
 */
export class Roster {
  private readonly positions = new Map<string, number[]>();

  constructor(
    private readonly agents: readonly (readonly [position: number, name: string])[],
    /** Agents whose own definition is wrong. Naming one is no further problem. */
    private readonly broken: ReadonlySet<string> = new Set(),
  ) {
    for (const [position, written] of agents) {
      const name = written.normalize();
      this.positions.set(name, [position]);
      if (!name.endsWith(']')) continue;
      const group = `${groupOf(name)}[*]`;
      if (!this.positions.has(group)) this.positions.set(group, []);
      this.positions.get(group)?.push(position);
    }
  }

  /** A pattern may find none. */
  find(written: string, path: KeyPath, problems: Problem[]): readonly number[] {
    const name = written.normalize();
    if (isPattern(name))
      return this.agents
        .filter(([, other]) => matches(name, other.normalize()))
        .map(([position]) => position);
    const found = this.positions.get(name);
    if (found) return found;
    if (this.broken.has(groupOf(written))) return [];
    const group = `${groupOf(name)}[*]`;
    const size = this.positions.get(group)?.length;
    const remedy = size
      ? `The group has "${groupOf(name)}[0]" to "${groupOf(name)}[${size - 1}]"; "${group}" names them all.`
      : suggest(name, [...this.positions.keys()]);
    problems.push({ path, message: `there is no agent "${name}". ${remedy}` });
    return [];
  }

  /** The ports that `agent.port` names. It splits at the first dot. */
  findPorts(reference: string, path: KeyPath, problems: Problem[]): PortReference[] {
    const dot = reference.indexOf('.');
    if (dot < 1 || dot === reference.length - 1) {
      problems.push({ path, message: `"${reference}" names no port. Write it as agent.port.` });
      return [];
    }
    const port = reference.slice(dot + 1);
    return this.find(reference.slice(0, dot), path, problems).map((agent) => ({ agent, port, path }));
  }
}

function groupOf(name: string): string {
  return name.split('[')[0];
}

/** Each `*` stands for any text. Taking each part at its first place is enough, so there is no backtracking. */
export function matches(pattern: string, name: string): boolean {
  const [first, ...rest] = pattern.split('*');
  const last = rest.pop() as string;
  let at = name.startsWith(first) ? first.length : -1;
  for (const part of rest) {
    const found = at < 0 ? -1 : name.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0 && name.endsWith(last) && name.length - last.length >= at;
}
