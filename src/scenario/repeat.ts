import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf, type Problem } from '../values/errors.js';
import { amend, changeSchema } from './change.js';
import type { Scenario } from './scenario.js';

const recordSchema = z.object({ changes: z.array(changeSchema), leftEarly: z.boolean().optional() });

/** The scenario with the joins and leaves that the manifest in a results folder has recorded. */
export function withRecordedChanges(scenario: Scenario, folder: string): Scenario {
  const file = join(folder, 'manifest.json');
  let manifest: z.output<typeof recordSchema>;
  try {
    manifest = recordSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch (error) {
    const cause = error instanceof z.ZodError ? 'it is no manifest' : messageOf(error);
    throw new InputError({
      file,
      message: `cannot be repeated (${cause}). Give the results folder of a run.`,
    });
  }
  if (manifest.leftEarly) {
    throw new InputError({
      file,
      message: 'is of a machine that left before the end. Give the results of one that stayed.',
    });
  }
  const problems: Problem[] = [];
  const repeated = manifest.changes.reduce((before, change) => {
    // A joiner's files were on its own machine. Where that folder is not here, they go beside the scenario.
    const isAway = 'folder' in change && !existsSync(change.folder);
    return amend(before, isAway ? { ...change, folder: scenario.folder } : change, problems);
  }, scenario);
  if (problems.length > 0) throw new InputError(problems.map(({ message }) => ({ file, message })));
  return repeated;
}
