import { isIPv4 } from 'node:net';
import { commandLine, instant, positiveDuration, z } from 'consort/adapter';
import { programKeys } from 'consort/adapter/process';

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** The protocol has no authentication, so it stays on this machine. No name is looked up. */
export const loopbackAddress = z
  .string()
  .meta({ pattern: String.raw`^(localhost|127(\.\d+){3}|\[?::1\]?):\d+$` })
  .transform((text, context): Address => {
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

const creation = z.strictObject({
  model: z.string().describe("One of the simulator's public models."),
  count: z.int().min(1).default(1).describe('How many entities to create.'),
  parameters: keywords.describe('The keyword arguments of create.'),
});

const call = z.strictObject({
  method: z.string().describe("One of the simulator's extra methods."),
  arguments: z.array(z.unknown()).default([]).describe("The method's positional arguments."),
  parameters: keywords.describe("The method's keyword arguments."),
  first: z.boolean().default(false).describe('Whether it is called before the entities are created.'),
});

const fullId = z
  .string()
  .regex(/^[^.]+\../, 'needs full ids, such as "house.Load_0". Write simulator.entity.');

export const options = z.strictObject({
  command: commandLine
    .refine(
      (words) => words.some((word) => word.includes('%(addr)s')),
      'must tell the simulator where to connect. Add %(addr)s to it.',
    )
    .optional()
    .describe(
      'The command that starts the simulator, with %(addr)s for the address that it must connect to.',
    ),
  python: z
    .string()
    .regex(/^[^:\s]+:[^:\s]+$/, 'must be a module and a class in it. Write "module:Class".')
    .optional()
    .describe('Instead of "command": the class of the simulator, as "module:Class".'),
  connect: loopbackAddress
    .optional()
    .describe('Instead of "command": the loopback host:port of a simulator that listens.'),
  interpreter: z.string().min(1).default('python3').describe('What %(python)s and "python" run.'),
  cwd: programKeys.cwd,
  env: programKeys.env,
  startTimeout: programKeys.startTimeout,
  stopTimeout: positiveDuration
    .default(60)
    .describe('The wall-clock time that the simulator has to finalize and exit, by default 60 s.'),

  resolution: positiveDuration.default(1).describe("mosaik's time_resolution, by default a second."),
  parameters: keywords.describe('The keyword arguments of init.'),
  entities: z
    .array(creation)
    .default([])
    .describe('The entities to create, with one call of create for each item.'),
  calls: z.array(call).default([]).describe('The extra methods to call before the run.'),
  initialEvent: instant
    .optional()
    .describe('The time of the first step: by default the start, or none if the simulator is event-based.'),

  sources: z
    .record(z.string(), z.array(fullId))
    .default({})
    .describe('The full ids that feed each input, which become the ports <eid>.<attribute>@<source>.'),
  initial: keywords.describe('The value that each input port has until its first input.'),
  wait: z.int().min(0).optional().describe('The last microstep whose inputs a step of the same time takes.'),
});

export type Options = z.infer<typeof options>;
