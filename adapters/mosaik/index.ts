import { type Adapter, type AgentContext, InputError, type ModelArtifact } from 'consort/adapter';
import { MosaikArtifact } from './artifact.js';
import { Clock } from './clock.js';
import { establish } from './connection.js';
import { within } from './deadline.js';
import { populate } from './entities.js';
import { Float } from './json.js';
import { type Meta, readMeta } from './meta.js';
import { type Options, options } from './options.js';
import { Simulator } from './simulator.js';

/** Runs a simulator that was written for mosaik, over mosaik's TCP protocol. */
const mosaik: Adapter<Options> = {
  options,
  async open(keys: Options, context: AgentContext): Promise<ModelArtifact> {
    const clock = new Clock(keys.resolution, context.timeline);
    const simulator = new Simulator(await establish(keys, context), context.log);
    try {
      const meta = await initialize(simulator, context.name, keys);
      const entities = await populate(simulator, meta, keys);
      return new MosaikArtifact({ simulator, meta, entities, clock }, keys, context);
    } catch (error) {
      await simulator.close(false, keys.stopTimeout);
      throw error;
    }
  },
};

export default mosaik;

/** The protocol has no greeting, so only this reply shows that the other end is a simulator at all. */
async function initialize(simulator: Simulator, sid: string, keys: Options): Promise<Meta> {
  if (Object.hasOwn(keys.parameters, 'time_resolution')) {
    const message = 'time_resolution is no parameter here. Give the agent the key "resolution".';
    throw new InputError({ path: ['parameters', 'time_resolution'], inKey: true, message });
  }
  const keywords = { time_resolution: new Float(keys.resolution), ...keys.parameters };
  const reply = await within(keys.startTimeout, simulator.call('init', [sid], keywords));
  if (reply !== undefined) return readMeta(reply);
  throw new InputError(
    `init had no answer within ${keys.startTimeout} s. See that this is a mosaik simulator, or raise "startTimeout".`,
  );
}
