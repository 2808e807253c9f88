import { duration, instant, positiveDuration, showValue, z } from 'consort/adapter';

/** Powers of ten. `m` is left out: it would be read as mega by some and as milli by others. */
const PREFIXES: Readonly<Record<string, number>> = { '': 0, k: 3, K: 3, M: 6, G: 9, T: 12 };
const RATE = /^\s*(\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?\s*(?:([kKMGT]?)(?:bps|bit\/s|b\/s)\s*)?$/;

/** The most that a UDP datagram over IPv4 can carry, in bytes. */
export const MAX_UDP_PAYLOAD = 65_507;

function parseRate(text: string): number {
  const match = RATE.exec(text);
  if (!match) return Number.NaN;
  const [, digits, exponent = '0', prefix = ''] = match;
  return Number(`${digits}e${Number(exponent) + PREFIXES[prefix]}`);
}

/** Whole bits per second. The bounds in `meta` are for editors, since the messages here say more. */
const rate = z
  .union([z.number().meta({ minimum: 1 }), z.string().meta({ pattern: RATE.source })])
  .transform((value, context) => {
    const bits = typeof value === 'number' ? value : parseRate(value);
    if (Number.isSafeInteger(bits) && bits > 0) return bits;
    const message = Number.isNaN(bits)
      ? `cannot be ${showValue(value)}. Write bit/s, or a number with a unit: bps, kbps, Mbps or Gbps.`
      : `must be a whole number of bit/s, at least 1, not ${showValue(value)}.`;
    context.addIssue({ code: 'custom', message });
    return z.NEVER;
  });

export const nodeName = z.union([z.string().min(1), z.number()]).transform(String);

export const link = z.strictObject({
  between: z
    .array(nodeName)
    .min(2)
    .max(2)
    .describe('The two nodes that it joins, which naming them here creates.'),
  rate: rate.describe('Whole bit/s: a number, or text such as "9.6kbps" or "5Mbps".'),
  delay: duration.default(0).describe('The propagation delay, by default none.'),
  loss: z.number().min(0).max(1).default(0).describe('The chance that a packet is lost on this link.'),
  queue: z
    .int()
    .min(1)
    .max(2 ** 32 - 1)
    .default(100)
    .describe('The packets that can wait in each direction, besides the one being transmitted.'),
});

export const flow = z.strictObject({
  from: nodeName.describe('The node that sends.'),
  to: nodeName.describe('The node that receives.'),
  size: z
    .int()
    .min(0)
    .max(MAX_UDP_PAYLOAD)
    .describe('The bytes of payload in each message, whatever its value.'),
  every: positiveDuration
    .optional()
    .describe('The period of background messages, which the flow sends by itself.'),
  start: instant.optional().describe("The time of the first background message, by default the run's start."),
  stop: instant.optional().describe('The time from which no background message is sent.'),
});

/** The keys that describe a network, whichever simulator runs it. Times are in seconds. */
export const topology = z.strictObject({
  links: z.array(link).min(1).describe('The duplex links between nodes.'),
  flows: z
    .record(z.string(), flow)
    .refine((flows) => Object.keys(flows).length > 0, 'needs at least one flow.')
    .meta({ minProperties: 1 })
    .describe('The flows by name, each with the ports <flow>.in and <flow>.out.'),
});

export type Link = z.infer<typeof link>;
export type Flow = z.infer<typeof flow>;
export type Topology = z.infer<typeof topology>;
