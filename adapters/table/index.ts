import { existsSync } from 'node:fs';
import {
  type Adapter,
  type AgentContext,
  InputError,
  type ModelArtifact,
  positiveDuration,
  readTable,
  type Timeline,
  z,
} from 'consort/adapter';
import { Player } from './player.js';

const options = z.strictObject({
  path: z.string().min(1).describe("The CSV file, from the scenario's folder."),
  interpolation: z
    .enum(['hold', 'linear'])
    .default('hold')
    .describe("Whether a row's numbers hold until the next row, or move towards it at each step."),
  step: positiveDuration.optional().describe('The time between the values that are published between rows.'),
  units: z
    .record(z.string(), z.string().min(1))
    .default({})
    .describe('The unit of each column named, where the header gives none.'),
  timeColumn: z.string().optional().describe('The name of the column of times, if it is not "time".'),
  dateColumn: z.string().optional().describe('The name of a separate column of dates, if it is not "date".'),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark, where the numbers leave it open.'),
  encoding: z
    .string()
    .optional()
    .describe('The code page of a file that is not Unicode, such as windows-1251 or shift_jis.'),
  dateOrder: z
    .enum(['dmy', 'mdy', 'ymd'])
    .optional()
    .describe('The order of day, month and year, where the dates leave it open.'),
  timeZone: z
    .string()
    .optional()
    .describe('The zone of date-time stamps that state none, such as Europe/Berlin, UTC or +01:00.'),
  origin: z
    .string()
    .optional()
    .describe(
      'The date and time that is simulated time 0, such as 2024-03-01 00:00; by default, the first row.',
    ),
});

type Options = z.infer<typeof options>;

/** Plays a time series from a CSV file. */
const table: Adapter<Options> = {
  options,
  async open(keys: Options, context: AgentContext): Promise<ModelArtifact> {
    checkStep(keys, context.timeline);
    const file = context.resolve(keys.path);
    if (!existsSync(file)) {
      const message = `there is no file ${file}. Give the table's path from the scenario's folder.`;
      throw new InputError({ path: ['path'], message });
    }
    return new Player(await readTable(file, keys, context.log), keys, context);
  },
};

export default table;

function checkStep({ interpolation, step }: Options, timeline: Timeline): void {
  if (step === undefined && interpolation === 'linear') {
    const message = 'linear interpolation needs a "step", the time between published values. Add one.';
    throw new InputError({ path: ['interpolation'], message });
  }
  if (step !== undefined && !timeline.resolves(step)) {
    const message = `a step of ${step} s is below the resolution. Set a finer time.resolution.`;
    throw new InputError({ path: ['step'], message });
  }
}
