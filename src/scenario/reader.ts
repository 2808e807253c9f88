import { z } from 'zod';
import type { Operation } from '../coupling/operations.js';
import type { KeyPath, Problem } from '../values/errors.js';
import type { Timeline } from '../values/time.js';
import { validate } from '../values/validate.js';
import { isPattern, type Roster } from './roster.js';
import type { AgentSpec, CouplingRule, CouplingSpec, ObserverSpec, PortReference } from './scenario.js';
import { agentSchema, couplingSchema, MAX_COUNT, observerSchema } from './schema.js';

const named = z.record(z.string(), z.unknown());

/** Couplings and observed ports together, with groups and patterns written out. */
const MAX_CONNECTIONS = 1_000_000;

/** Names become parts of port references and of file names. */
const BAD_IN_NAME = /[.[\]*/\\\p{Cc}]|^\s|\s$|^$/u;

/** Reads the sections of a scenario, or of a joining agent's file. Each item is checked alone, so that all problems show. */
export class Reader {
  /** Agents whose definition is wrong. */
  readonly broken = new Set<string>();
  private connections = 0;

  /** @param names Those that are taken already. */
  constructor(
    private readonly timeline: Timeline,
    readonly problems: Problem[],
    private readonly names = new Set<string>(),
  ) {}

  read<T>(schema: z.ZodType<T>, input: unknown, path: KeyPath): T | undefined {
    const { value, problems } = validate(schema, input, path);
    for (const problem of problems) this.problems.push(problem);
    return value;
  }

  agents(input: unknown): AgentSpec[] {
    const written = Object.entries(this.read(named, input === null ? {} : input, ['agents']) ?? {});
    const groups = written.flatMap(([group, keys]) => {
      const path = ['agents', group];
      const definition = this.read(agentSchema, keys, path);
      if (this.claimName(group, path) && definition && this.checkLifetime(definition, path))
        return { group, definition };
      this.broken.add(group);
      return [];
    });
    const total = groups.reduce((sum, { definition }) => sum + (definition.count ?? 1), 0);
    if (total > MAX_COUNT) {
      const message = `there are ${total} agents in all, and the limit is ${MAX_COUNT}. Lower a "count".`;
      this.problems.push({ path: ['agents'], message });
      for (const { group } of groups) this.broken.add(group);
      return [];
    }
    return groups.flatMap(({ group, definition: { adapter, count, join, leave, ...options } }) =>
      Array.from({ length: count ?? 1 }, (_, index) => {
        const name = count === undefined ? group : `${group}[${index}]`;
        return { name, group, index, adapter, join, leave, options };
      }),
    );
  }

  rules(input: unknown): CouplingRule[] {
    return (this.read(z.array(z.unknown()), input, ['couplings']) ?? []).flatMap((keys, position) => {
      const path = ['couplings', position];
      const definition = this.read(couplingSchema, keys, path);
      if (!definition) return [];
      if (definition.delay > 0) this.checkResolved(definition.delay, [...path, 'delay']);
      return { ...definition, operations: definition.operations as Operation[], path };
    });
  }

  /** A group is paired with a group by index. A pattern is coupled with all on the other side but itself. */
  couplings(rule: CouplingRule, roster: Roster): CouplingSpec[] {
    if (this.isFull) return [];
    const { path } = rule;
    const sources = roster.findPorts(rule.from, [...path, 'from'], this.problems);
    const targets = roster.findPorts(rule.to, [...path, 'to'], this.problems);
    if (isPattern(rule.from) || isPattern(rule.to)) {
      const senders = new Set(sources.map(({ agent }) => agent));
      const selves = targets.filter(({ agent }) => senders.has(agent)).length;
      if (!this.claimConnections(sources.length * targets.length - selves, path)) return [];
      return sources.flatMap((from) =>
        targets.filter((to) => to.agent !== from.agent).map((to) => ({ ...rule, from, to })),
      );
    }
    if (sources.length === 0 || targets.length === 0) return [];
    if (sources.length > 1 && targets.length > 1 && sources.length !== targets.length) {
      const sizes = `${sources.length} agents cannot be paired with ${targets.length}`;
      this.problems.push({ path, message: `${sizes}. Give both groups the same count.` });
      return [];
    }
    const length = Math.max(sources.length, targets.length);
    if (!this.claimConnections(length, path)) return [];
    return Array.from({ length }, (_, at) => {
      return { ...rule, from: sources[at] ?? sources[0], to: targets[at] ?? targets[0] };
    });
  }

  ports(references: readonly string[], path: KeyPath, roster: Roster): PortReference[] {
    const ports = references.flatMap((port, at) => {
      if (this.isFull) return [];
      const found = roster.findPorts(port, [...path, at], this.problems);
      return this.claimConnections(found.length, [...path, at]) ? found : [];
    });
    const seen = new Set<string>();
    for (const { agent, port, path: at } of ports) {
      if (seen.has(`${agent}.${port}`))
        this.problems.push({ path: at, message: 'this port is listed twice. Remove one.' });
      seen.add(`${agent}.${port}`);
    }
    return ports;
  }

  observers(input: unknown, roster: Roster): ObserverSpec[] {
    return Object.entries(this.read(named, input, ['observers']) ?? {}).flatMap(([name, keys]) => {
      const path = ['observers', name];
      const definition = this.read(observerSchema, keys, path);
      if (!this.claimName(name, path) || !definition) return [];
      const { every, module, parameters, format = module ? undefined : 'csv' } = definition;
      if (module && format) {
        const message = 'an observer with a "module" has no "format". Remove one, or make two observers.';
        this.problems.push({ path: [...path, 'format'], inKey: true, message });
      } else if (parameters && !module) {
        const message = '"parameters" are for an observer with a "module". Add one, or remove them.';
        this.problems.push({ path: [...path, 'parameters'], inKey: true, message });
      }
      if (every !== undefined) this.checkResolved(every, [...path, 'every']);
      const ports = this.ports(definition.ports, [...path, 'ports'], roster);
      return { name, ports, patterns: definition.ports.filter(isPattern), format, every, module, parameters };
    });
  }

  private get isFull(): boolean {
    return this.connections > MAX_CONNECTIONS;
  }

  private claimConnections(count: number, path: KeyPath): boolean {
    this.connections += count;
    if (!this.isFull) return true;
    const message =
      `this makes ${this.connections} couplings and observed ports, and the limit is ${MAX_CONNECTIONS}. ` +
      'Lower a "count", or couple the groups through one agent.';
    this.problems.push({ path, message });
    return false;
  }

  private claimName(name: string, path: KeyPath): boolean {
    let message: string | undefined;
    if (BAD_IN_NAME.test(name)) {
      message = `${JSON.stringify(name)} cannot be a name. Leave out . [ ] * / \\ and spaces at its ends.`;
    } else if (this.names.has(name) || this.names.has(name.normalize())) {
      message = `"${name}" is already the name of an agent or observer. Choose another.`;
    }
    this.names.add(name.normalize());
    if (message) this.problems.push({ path, inKey: true, message });
    return message === undefined;
  }

  private checkLifetime(
    { join, leave = Infinity }: Pick<AgentSpec, 'join' | 'leave'>,
    path: KeyPath,
  ): boolean {
    const { timeline } = this;
    const first = join === undefined ? timeline.start : timeline.toTicks(join);
    if (first < timeline.start || first > timeline.stop) {
      this.problems.push({
        path: [...path, 'join'],
        message: `"join" (${join} s) must lie between the run's start and stop.`,
      });
    } else if (timeline.toTicks(leave) <= first) {
      this.problems.push({
        path: [...path, 'leave'],
        message: `"leave" (${leave} s) must be later than ${timeline.format(first)} s, when it starts.`,
      });
    } else {
      return true;
    }
    return false;
  }

  private checkResolved(seconds: number, path: KeyPath): void {
    if (this.timeline.resolves(seconds)) return;
    this.problems.push({
      path,
      message: `${seconds} s is below the resolution. Set a finer time.resolution.`,
    });
  }
}
