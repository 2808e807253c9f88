import { PORT_TYPES, z } from 'consort/adapter';

export const PROTOCOL_VERSION = 1;

const port = z.object({
  name: z.string().min(1),
  type: z.enum(PORT_TYPES).default('any'),
  kind: z.enum(['signal', 'event']).default('event'),
  unit: z.string().optional(),
});

/** A tick, or null for never. */
const next = z
  .number()
  .nullable()
  .transform((tick) => tick ?? Infinity);

/** What a simulator answers to each call. Unknown fields are ignored, to leave room for later versions. */
export const REPLIES = {
  open: z.object({
    protocol: z.literal(
      PROTOCOL_VERSION,
      `must be ${PROTOCOL_VERSION}, the version that this Consort speaks.`,
    ),
    inputs: z.array(port).default([]),
    outputs: z.array(port).default([]),
    lookahead: z.union([z.int().min(0), z.literal('infinite').transform(() => Infinity)]).default(0),
  }),
  setUp: z.object({ next }),
  executeModel: z.object({
    time: z.int().optional(),
    outputs: z.array(z.tuple([z.string(), z.unknown()])).default([]),
    next,
  }),
  setInputEvent: z.object({ next }),
  close: z.object({}),
};

export type Call = keyof typeof REPLIES;
export type Reply<C extends Call> = z.output<(typeof REPLIES)[C]>;
