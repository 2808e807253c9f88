import { z } from 'zod';
import type { Problem } from '../values/errors.js';
import { validate } from '../values/validate.js';
import { Reader } from './reader.js';
import { isPattern, Roster } from './roster.js';
import { type LoopSettings, type Scenario, timelineOf } from './scenario.js';
import { loopChoiceSchema, loopSchema, SETTINGS } from './schema.js';
import { readTime } from './time-settings.js';

export const SECTIONS = [
  ...Object.keys(SETTINGS),
  'time',
  'algebraicLoops',
  'agents',
  'couplings',
  'observers',
];
const sections = z.strictObject(Object.fromEntries(SECTIONS.map((key) => [key, z.unknown().optional()])));

export interface Expansion {
  /** With problems, only the parts that are sound: enough to look for more problems, not to run. */
  readonly scenario: Scenario;
  readonly problems: readonly Problem[];
}

/** Checks a scenario's own text and expands it. */
export function expandScenario(data: unknown, folder: string): Expansion {
  const isMap = typeof data === 'object' && data !== null && !Array.isArray(data);
  const { value: top = {}, problems } = validate(sections, isMap ? data : { time: { stop: 0 }, agents: {} });
  if (!isMap) problems.push({ path: [], message: 'a scenario must be a map with "time" and "agents".' });
  const time = readTime(top.time, problems);
  const reader = new Reader(timelineOf(time), problems);
  const setting = <K extends keyof typeof SETTINGS>(key: K): z.output<(typeof SETTINGS)[K]> => {
    const schema = SETTINGS[key] as z.ZodType;
    return (reader.read(schema, top[key], [key]) ?? schema.parse(undefined)) as z.output<
      (typeof SETTINGS)[K]
    >;
  };
  setting('version');

  const agents = reader.agents(top.agents);
  const roster = new Roster(
    agents.map(({ name }, position) => [position, name]),
    reader.broken,
  );
  const rules = reader.rules(top.couplings ?? []);
  const maxRestarts = setting('maxRestarts');
  const scenario: Scenario = {
    folder,
    time,
    seed: setting('seed'),
    algebraicLoops: readLoops(top.algebraicLoops, reader),
    recovery: setting('recovery') === 'replay' ? { maxRestarts } : undefined,
    realTime: Number(setting('realTime')) || undefined,
    hasSideEffects: setting('sideEffects'),
    agents,
    firstObserver: agents.length,
    couplings: rules.flatMap((rule) => reader.couplings(rule, roster)),
    patterns: rules.filter(({ from, to }) => isPattern(from) || isPattern(to)),
    observers: reader.observers(top.observers ?? {}, roster),
    open: reader.ports(setting('open'), ['open'], roster),
    changes: [],
  };
  if (problems.length === 0 && agents.length === 0) {
    problems.push({ path: ['agents'], message: '"agents" is empty. Add at least one.' });
  }
  return { scenario, problems };
}

function readLoops(input: unknown, reader: Reader): LoopSettings | undefined {
  const path = ['algebraicLoops'];
  if (typeof input === 'object' && input !== null) return reader.read(loopSchema, input, path);
  return reader.read(loopChoiceSchema, input, path) === 'iterate' ? loopSchema.parse({}) : undefined;
}
