import { z } from 'consort/adapter';
import { flow, link, nodeName } from 'consort/adapter/network';
import { programKeys, sourceFiles } from 'consort/adapter/process';

/** Each link is one /24 network. */
const MOST_NODES_ON_A_LINK = 250;

const segment = link.extend({
  type: z.enum(['point-to-point', 'csma', 'wifi']).default('point-to-point'),
  between: z.array(nodeName).min(2).max(MOST_NODES_ON_A_LINK),
  /** Wi-Fi only: the diameter, in metres, of the circle that the stations stand on. */
  distance: z.number().positive().optional(),
});

const transfer = flow.extend({
  protocol: z.enum(['udp', 'tcp']).default('udp'),
  size: z
    .int()
    .min(0)
    .max(2 ** 31),
});

export const options = z.strictObject({
  links: z.array(segment).min(1).optional(),
  flows: z.record(z.string(), transfer).optional(),
  pcap: z.union([z.boolean(), z.array(nodeName)]).optional(),
  program: sourceFiles.optional(),
  prefix: z.string().min(1).optional(),
  ...programKeys,
});

export type Options = z.output<typeof options>;
export type Segment = z.output<typeof segment>;
export type Transfer = z.output<typeof transfer>;
