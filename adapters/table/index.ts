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
import { encoding, readText } from './file.js';
import { Player } from './player.js';

const options = z.strictObject({
  path: z.string().min(1),
  interpolation: z.enum(['hold', 'linear']).default('hold'),
  step: positiveDuration.optional(),
  units: z.record(z.string(), z.string().min(1)).default({}),
  decimal: z.enum(['.', ',']).optional(),
  encoding: encoding.optional(),
});

type Options = z.infer<typeof options>;

/** Plays a time series from a CSV file. */
const table: Adapter<Options> = {
  options,
  async open(keys: Options, context: AgentContext): Promise<ModelArtifact> {
    checkStep(keys, context.timeline);
    const file = context.resolve(keys.path);
    const text = await readText(file, keys.encoding, context.log);
    return new Player(await readTable(text, file, keys), keys, context);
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
