import {
  type Adapter,
  type AgentContext,
  InputError,
  isInputError,
  type ModelArtifact,
  Results,
  z,
} from 'consort/adapter';
import { Player } from './player.js';
import { findTracks, recordedName } from './tracks.js';

const options = z.strictObject({
  results: z.string().min(1).describe("The earlier run's results folder."),
  agent: z
    .string()
    .min(1)
    .optional()
    .describe('The recorded agent to play, by default the one of the same name.'),
});

type Options = z.infer<typeof options>;

/** Plays back what an agent published in an earlier run. */
const replay: Adapter<Options> = {
  options,
  open(keys: Options, context: AgentContext): ModelArtifact {
    const results = openResults(context.resolve(keys.results));
    const agent = recordedName(results, keys.agent, context);
    const tracks = findTracks(results, agent);
    warnOfGaps(results, context);
    return new Player(results, tracks, context);
  },
};

export default replay;

function openResults(folder: string): Results {
  try {
    return new Results(folder);
  } catch (error) {
    if (!isInputError(error)) throw error;
    throw new InputError({ path: ['results'], message: error.message });
  }
}

function warnOfGaps({ manifest }: Results, { timeline, log }: AgentContext): void {
  const { status, timeReached, scenario } = manifest;
  if (timeline.toTicks(scenario.time.start) > timeline.start)
    log.warn(`the recording begins at ${scenario.time.start} s, so there are no values before then.`);
  const end = timeline.toTicks(timeReached);
  if (end > timeline.stop || (end === timeline.stop && status === 'completed')) return;
  const why = status === 'completed' ? '' : ` (its status is "${status}")`;
  log.warn(`the recording ends at ${timeReached} s${why}. After that, signals hold and no events come.`);
}
