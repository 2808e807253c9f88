import type { KeyPath, Problem } from '../values/errors.js';
import { suggest } from '../values/suggest.js';
import type { PortReference } from './scenario.js';

/** Finds agents by name (`plant`, `meter[3]`) or by group (`meter[*]`). */
export class Roster {
  private readonly positions = new Map<string, number[]>();

  constructor(
    names: readonly string[],
    /** Agents whose own definition is wrong. Naming one is no further problem. */
    private readonly broken: ReadonlySet<string> = new Set(),
  ) {
    for (const [position, name] of names.entries()) {
      this.positions.set(name, [position]);
      if (!name.endsWith(']')) continue;
      const pattern = `${groupOf(name)}[*]`;
      if (!this.positions.has(pattern)) this.positions.set(pattern, []);
      this.positions.get(pattern)?.push(position);
    }
  }

  find(name: string, path: KeyPath, problems: Problem[]): readonly number[] {
    const found = this.positions.get(name);
    if (found) return found;
    if (this.broken.has(groupOf(name))) return [];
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
