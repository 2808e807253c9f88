import { duration, instant, positiveDuration, showValue, z } from 'consort/adapter';

/** Powers of ten. `m` is left out: it would be read as mega by some and as milli by others. */
const PREFIXES: Readonly<Record<string, number>> = { '': 0, k: 3, K: 3, M: 6, G: 9, T: 12 };
const RATE = /^(\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?\s*(?:([kKMGT]?)(?:bps|bit\/s|b\/s))?$/;

/** The most that a UDP datagram over IPv4 can carry, in bytes. */
export const MAX_UDP_PAYLOAD = 65_507;

function parseRate(text: string): number {
  const match = RATE.exec(text.trim());
  if (!match) return Number.NaN;
  const [, digits, exponent = '0', prefix = ''] = match;
  return Number(`${digits}e${Number(exponent) + PREFIXES[prefix]}`);
}

/** Whole bits per second. */
const rate = z.union([z.number(), z.string()]).transform((value, context) => {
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
  between: z.array(nodeName).min(2).max(2),
  rate,
  delay: duration.default(0),
  /** The chance that a packet is lost on this link. */
  loss: z.number().min(0).max(1).default(0),
  /** Packets that can wait in each direction, besides the one being transmitted. */
  queue: z.int().min(1).default(100),
});

export const flow = z.strictObject({
  from: nodeName,
  to: nodeName,
  /** Bytes of payload in each message, whatever its value. */
  size: z.int().min(0).max(MAX_UDP_PAYLOAD),
  every: positiveDuration.optional(),
  start: instant.optional(),
  stop: instant.optional(),
});

/** The keys that describe a network, whichever simulator runs it. Times are in seconds. */
export const topology = z.strictObject({
  links: z.array(link).min(1),
  flows: z
    .record(z.string(), flow)
    .refine((flows) => Object.keys(flows).length > 0, 'needs at least one flow.'),
});

export type Link = z.infer<typeof link>;
export type Flow = z.infer<typeof flow>;
export type Topology = z.infer<typeof topology>;
