import { z } from 'zod';
import type { Operation } from '../coupling/operations.js';
import type { KeyPath, Problem } from '../values/errors.js';
import { validate } from '../values/schema.js';
import type { Timeline } from '../values/time.js';
import { Roster } from './roster.js';
import {
  type AgentSpec,
  type CouplingSpec,
  type LoopSettings,
  type ObserverSpec,
  type Scenario,
  timelineOf,
} from './scenario.js';
import {
  agentSchema,
  couplingSchema,
  loopChoiceSchema,
  loopSchema,
  observerSchema,
  seedSchema,
  versionSchema,
} from './schema.js';
import { readTime } from './time-settings.js';

const anything = z.unknown().optional();
const sections = z.strictObject({
  version: anything,
  time: anything,
  seed: anything,
  algebraicLoops: anything,
  agents: anything,
  couplings: anything,
  observers: anything,
});
const named = z.record(z.string(), z.unknown());

/** Names become parts of port references and of file names. */
const BAD_IN_NAME = /[.[\]*/\\\p{Cc}]|^\s|\s$|^$/u;

export interface Expansion {
  /** With problems, only the parts that are sound: enough to look for more problems, not to run. */
  readonly scenario: Scenario;
  readonly problems: readonly Problem[];
}

/** Checks a scenario's own text and expands it. Each part is checked alone, so that all problems show. */
export function expandScenario(data: unknown, folder: string): Expansion {
  const reader = new Reader();
  const { problems } = reader;
  const isMap = typeof data === 'object' && data !== null && !Array.isArray(data);
  if (!isMap) problems.push({ path: [], message: 'a scenario must be a map with "time" and "agents".' });
  const top = (isMap && reader.read(sections, data, [])) || { time: { stop: 0 } };
  reader.read(versionSchema, top.version, ['version']);
  const time = readTime(top.time, problems);
  const timeline = timelineOf(time);
  const seed = reader.read(seedSchema, top.seed, ['seed']) ?? 0;
  const algebraicLoops = reader.loops(top.algebraicLoops);
  const { agents, roster } = reader.agents(isMap ? top.agents : null);
  const couplings = reader.couplings(top.couplings ?? [], roster, timeline);
  const observers = reader.observers(top.observers ?? {}, roster, timeline);
  if (isMap && problems.length === 0 && agents.length === 0) {
    problems.push({ path: ['agents'], message: '"agents" is empty. Add at least one.' });
  }
  return { scenario: { folder, time, seed, algebraicLoops, agents, observers, couplings }, problems };
}

class Reader {
  readonly problems: Problem[] = [];
  private readonly names = new Set<string>();

  read<T>(schema: z.ZodType<T>, input: unknown, path: KeyPath): T | undefined {
    const { value, problems } = validate(schema, input, path);
    this.problems.push(...problems);
    return value;
  }

  loops(input: unknown): LoopSettings | undefined {
    const path = ['algebraicLoops'];
    if (typeof input === 'object' && input !== null) return this.read(loopSchema, input, path);
    return this.read(loopChoiceSchema, input, path) === 'iterate' ? loopSchema.parse({}) : undefined;
  }

  agents(input: unknown): { agents: AgentSpec[]; roster: Roster } {
    const agents: AgentSpec[] = [];
    const broken = new Set<string>();
    for (const [group, keys] of Object.entries(
      this.read(named, input === null ? {} : input, ['agents']) ?? {},
    )) {
      const definition = this.read(agentSchema, keys, ['agents', group]);
      if (!this.claimName(group, ['agents', group]) || !definition) {
        broken.add(group);
        continue;
      }
      const { adapter, count, ...options } = definition;
      for (let index = 0; index < (count ?? 1); index++) {
        agents.push({
          name: count === undefined ? group : `${group}[${index}]`,
          group,
          index,
          adapter,
          options,
        });
      }
    }
    const names = agents.map(({ name }) => name);
    return { agents, roster: new Roster(names, broken) };
  }

  couplings(input: unknown, roster: Roster, timeline: Timeline): CouplingSpec[] {
    const { problems } = this;
    return (this.read(z.array(z.unknown()), input, ['couplings']) ?? []).flatMap((keys, position) => {
      const path = ['couplings', position];
      const definition = this.read(couplingSchema, keys, path);
      if (!definition) return [];
      const { delay, reduce } = definition;
      const operations = definition.operations as Operation[];
      if (delay > 0) this.checkResolved(delay, timeline, [...path, 'delay']);
      const sources = roster.findPorts(definition.from, [...path, 'from'], problems);
      const targets = roster.findPorts(definition.to, [...path, 'to'], problems);
      if (sources.length === 0 || targets.length === 0) return [];
      if (sources.length > 1 && targets.length > 1 && sources.length !== targets.length) {
        const sizes = `${sources.length} agents cannot be paired with ${targets.length}`;
        problems.push({ path, message: `${sizes}. Give both groups the same count.` });
        return [];
      }
      return Array.from({ length: Math.max(sources.length, targets.length) }, (_, at) => {
        return {
          from: sources[at] ?? sources[0],
          to: targets[at] ?? targets[0],
          delay,
          operations,
          reduce,
          path,
        };
      });
    });
  }

  observers(input: unknown, roster: Roster, timeline: Timeline): ObserverSpec[] {
    return Object.entries(this.read(named, input, ['observers']) ?? {}).flatMap(([name, keys]) => {
      const path = ['observers', name];
      const definition = this.read(observerSchema, keys, path);
      if (!this.claimName(name, path) || !definition) return [];
      const { format, every } = definition;
      if (every !== undefined) this.checkResolved(every, timeline, [...path, 'every']);
      const ports = definition.ports.flatMap((port, at) =>
        roster.findPorts(port, [...path, 'ports', at], this.problems),
      );
      const seen = new Set<string>();
      for (const { agent, port, path: at } of ports) {
        if (seen.has(`${agent}.${port}`))
          this.problems.push({ path: at, message: 'this port is listed twice. Remove one.' });
        seen.add(`${agent}.${port}`);
      }
      return { name, ports, format, every };
    });
  }

  private claimName(name: string, path: KeyPath): boolean {
    let message: string | undefined;
    if (BAD_IN_NAME.test(name)) {
      message = `${JSON.stringify(name)} cannot be a name. Leave out . [ ] * / \\ and spaces at its ends.`;
    } else if (this.names.has(name)) {
      message = `"${name}" is already the name of an agent. Rename the observer.`;
    }
    this.names.add(name);
    if (message) this.problems.push({ path, inKey: true, message });
    return message === undefined;
  }

  private checkResolved(seconds: number, timeline: Timeline, path: KeyPath): void {
    if (timeline.resolves(seconds)) return;
    this.problems.push({
      path,
      message: `${seconds} s is below the resolution. Set a finer time.resolution.`,
    });
  }
}
