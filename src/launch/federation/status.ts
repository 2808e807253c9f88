import { pack, unpack } from 'msgpackr';
import { z } from 'zod';
import type { AgentStatistics } from '../../observation/manifest.js';
import type { Description } from '../../scenario/description.js';
import { PORT_TYPES } from '../../values/port.js';

/** Covers these announcements, the frames between agents, and the meaning of a run. */
export const PROTOCOL_VERSION = 1;

const port = z.looseObject({ name: z.string(), type: z.enum(PORT_TYPES), kind: z.enum(['signal', 'event']) });

const description: z.ZodType<Description> = z.object({
  inputs: z.array(port),
  outputs: z.array(port),
  lookahead: z.union([z.int().min(0), z.literal(Infinity)]),
  settles: z.boolean(),
  runsAhead: z.boolean(),
  feedthrough: z
    .object({
      dependencies: z.array(z.tuple([z.string(), z.array(z.string())])),
      together: z.boolean(),
      yields: z.boolean(),
    })
    .optional(),
});

/** The part that every version of the protocol keeps. */
const greeting = z.object({ protocol: z.int(), label: z.string() });

const status = greeting.extend({
  /** New at each launch. It becomes part of subjects. */
  id: z.string().regex(/^[0-9a-f]{16}$/),
  scenarioHash: z.string(),
  agents: z.array(z.int().min(0)),
  /** `refused` is bad input; `done` is `finished` and knowing that all others are. */
  phase: z.enum(['opening', 'ready', 'finished', 'done', 'refused', 'failed', 'interrupted']),
  /** The ids of the machines that it started the run with. Empty until then. */
  members: z.array(z.string()),
  reached: z.number(),
  /** Its latest explanation of a stall. */
  stall: z.string().optional(),
  /** By agent position. Left out once every member has started. */
  descriptions: z.array(z.tuple([z.int(), description])).optional(),
  failure: z
    .object({ message: z.string(), agent: z.string().optional(), time: z.number().optional() })
    .optional(),
  statistics: z.custom<Record<string, AgentStatistics>>((value) => typeof value === 'object').optional(),
});

/** What a machine announces, again and again. Each replaces the last, so a lost one does no harm. */
export type Status = z.infer<typeof status>;
export type Greeting = z.infer<typeof greeting>;

export function encodeStatus(own: Status): Uint8Array {
  return pack(own);
}

/** A status; only the greeting of another version's; or nothing, for bytes that are neither. */
export function decodeStatus(bytes: Uint8Array): Status | Greeting | undefined {
  try {
    const message: unknown = unpack(bytes);
    const hello = greeting.parse(message);
    return hello.protocol === PROTOCOL_VERSION ? status.parse(message) : hello;
  } catch {
    return undefined;
  }
}
