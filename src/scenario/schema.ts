import { z } from 'zod';
import { REDUCTIONS } from '../coupling/reduce.js';
import { duration, instant, positiveDuration } from '../values/schema.js';
import { RESULT_FORMATS } from './scenario.js';

export const MAX_COUNT = 1_000_000;

const OPERATIONS = {
  scale: z.number(),
  offset: z.number(),
  pick: z.union([z.string(), z.int().min(0)]),
  deadband: z.number().min(0),
  drop: z.number().min(0).max(1),
  jitter: duration,
  module: z.string().min(1),
  withSender: z.literal(true),
  addressed: z.literal(true),
};

const operation = z
  .strictObject(OPERATIONS)
  .partial()
  .refine((keys) => Object.keys(keys).length === 1, {
    message: 'takes one operation per item, as in [{ scale: 2 }, { offset: 1 }].',
    when: ({ issues }) => issues.length === 0,
  });

export const timeSchema = z.strictObject({
  start: instant.default(0),
  stop: instant,
  resolution: positiveDuration.optional(),
  maxMicrosteps: z.int().min(1).max(100_000_000).default(10_000),
});

/** Its other keys are the adapter's. */
export const agentSchema = z.looseObject({
  adapter: z.string().min(1),
  count: z.int().min(1).max(MAX_COUNT).optional(),
  join: instant.optional(),
  leave: instant.optional(),
});

export const couplingSchema = z.strictObject({
  from: z.string(),
  to: z.string(),
  delay: duration.default(0),
  operations: z.array(operation).default([]),
  reduce: z.enum(REDUCTIONS).optional(),
});

export const observerSchema = z.strictObject({
  ports: z.array(z.string()).min(1),
  format: z.enum(RESULT_FORMATS).optional(),
  every: positiveDuration.optional(),
  module: z.string().min(1).optional(),
  parameters: z.record(z.string(), z.unknown()).optional(),
});

export const loopSchema = z.strictObject({
  tolerance: z.number().positive().default(1e-10),
  maxIterations: z.int().min(1).default(1000),
  relaxation: z.number().positive().max(1).default(1),
});
export const loopChoiceSchema = z.enum(['refuse', 'iterate']).default('refuse');

/** The top-level keys that hold one plain value. */
export const SETTINGS = {
  version: z.literal(1, 'must be 1, the only version that this Consort reads.').default(1),
  seed: z.int().default(0),
  recovery: z.enum(['none', 'replay']).default('none'),
  maxRestarts: z.int().min(0).default(5),
  realTime: z.union([z.boolean(), z.number().positive()]).default(false),
  sideEffects: z.boolean().default(true),
  open: z.array(z.string()).default([]),
};

/** A scenario as it is written in a file, for programs that build one. */
export interface ScenarioDefinition extends z.input<z.ZodObject<typeof SETTINGS>> {
  time: z.input<typeof timeSchema>;
  algebraicLoops?: z.input<typeof loopChoiceSchema> | z.input<typeof loopSchema>;
  agents: Record<string, z.input<typeof agentSchema>>;
  couplings?: z.input<typeof couplingSchema>[];
  observers?: Record<string, z.input<typeof observerSchema>>;
}
