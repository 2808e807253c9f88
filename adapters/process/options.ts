import { commandLine, positiveDuration, z } from 'consort/adapter';

const word = z.union([z.string(), z.number(), z.boolean()]).transform(String);

/** One C++ file, or several. */
export const sourceFiles = z
  .union([z.string().min(1), z.array(z.string().min(1)).min(1)])
  .transform((files) => [files].flat());

/** The keys of every adapter that starts a program. */
export const programKeys = {
  flags: commandLine.optional(),
  args: z.array(word).default([]),
  cwd: z.string().optional(),
  env: z.record(z.string(), word).optional(),
  parameters: z.record(z.string(), z.unknown()).default({}),
  startTimeout: positiveDuration.optional(),
};
