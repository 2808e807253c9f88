import { isIPv4 } from 'node:net';
import { commandLine, instant, positiveDuration, z } from 'consort/adapter';

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** The protocol has no authentication, so it stays on this machine. No name is looked up. */
export const loopbackAddress = z.string().transform((text, context): Address => {
  const [, name = '', digits] = /^(.*):(\d+)$/.exec(text) ?? [];
  const host = name === 'localhost' ? '127.0.0.1' : name === '[::1]' ? '::1' : name;
  const port = Number(digits);
  const isLoopback = host === '::1' || (isIPv4(host) && host.startsWith('127.'));
  if (isLoopback && port > 0 && port < 65_536) return { host, port };
  const remedy = 'For a simulator on another machine, run its agent there with "consort daemon".';
  context.addIssue({
    code: 'custom',
    message: `must be a loopback address and a port, such as 127.0.0.1:5678, not "${text}". ${remedy}`,
  });
  return z.NEVER;
});

const keywords = z.record(z.string(), z.unknown()).default({});

export const options = z.strictObject({
  command: commandLine
    .refine(
      (words) => words.some((word) => word.includes('%(addr)s')),
      'must tell the simulator where to connect. Add %(addr)s to it.',
    )
    .optional(),
  python: z
    .string()
    .regex(/^[^:\s]+:[^:\s]+$/, 'must be a module and a class in it. Write "module:Class".')
    .optional(),
  connect: loopbackAddress.optional(),
  interpreter: z.string().min(1).default('python3'),
  cwd: z.string().min(1).optional(),
  env: z.record(z.string(), z.union([z.string(), z.number()]).transform(String)).default({}),
  timeout: positiveDuration.refine((seconds) => seconds <= 86_400, 'can be a day at most.').default(60),

  resolution: positiveDuration.default(1),
  parameters: keywords,
  entities: z
    .array(z.strictObject({ model: z.string(), count: z.int().min(1).default(1), parameters: keywords }))
    .default([]),
  calls: z
    .array(
      z.strictObject({
        method: z.string(),
        arguments: z.array(z.unknown()).default([]),
        parameters: keywords,
        first: z.boolean().default(false),
      }),
    )
    .default([]),
  initialEvent: instant.optional(),

  sources: z
    .record(
      z.string(),
      z.array(
        z.string().regex(/^[^.]+\../, 'needs full ids, such as "house.Load_0". Write simulator.entity.'),
      ),
    )
    .default({}),
  initial: keywords,
  wait: z.int().min(0).optional(),
});

export type Options = z.infer<typeof options>;
