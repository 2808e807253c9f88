import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf, type Problem } from '../values/errors.js';
import { amend, changeSchema } from './change.js';
import type { Scenario } from './scenario.js';

/** The scenario with the joins and leaves that the manifest in a results folder has recorded. */
export function withRecordedChanges(scenario: Scenario, folder: string): Scenario {
  const file = join(folder, 'manifest.json');
  let changes: z.output<typeof changeSchema>[];
  try {
    changes = z
      .object({ changes: z.array(changeSchema) })
      .parse(JSON.parse(readFileSync(file, 'utf8'))).changes;
  } catch (error) {
    const cause = error instanceof z.ZodError ? 'it is no manifest' : messageOf(error);
    throw new InputError({
      file,
      message: `cannot be repeated (${cause}). Give the results folder of a run.`,
    });
  }
  const problems: Problem[] = [];
  const repeated = changes.reduce((before, change) => {
    // A joiner's files were on its own machine. Where that folder is not here, they go beside the scenario.
    const isAway = 'folder' in change && !existsSync(change.folder);
    return amend(before, isAway ? { ...change, folder: scenario.folder } : change, problems);
  }, scenario);
  if (problems.length > 0) throw new InputError(problems.map(({ message }) => ({ file, message })));
  return repeated;
}
