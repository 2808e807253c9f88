import {
  type Adapter,
  type AgentContext,
  InputError,
  isInputError,
  type ModelArtifact,
  messageOf,
  showValue,
  z,
} from 'consort/adapter';
import { AtomicArtifact } from './atomic.js';
import type { Clock } from './clock.js';
import { CoupledArtifact } from './coupled.js';
import { define } from './definition.js';
import type { DevsContext, DevsModel } from './model.js';

const options = z.strictObject({
  module: z.string().min(1),
  parameters: z.record(z.string(), z.unknown()).default({}),
});

type Options = z.infer<typeof options>;

/** Runs an atomic or coupled Parallel DEVS model written in JavaScript or TypeScript. */
const devs: Adapter<Options> = {
  options,
  async open(keys: Options, context: AgentContext): Promise<ModelArtifact> {
    const { timeline } = context;
    const clock: Clock = { timeline, now: timeline.start };
    const model = await build(keys, await context.importDefault(keys.module), {
      name: context.name,
      index: context.index,
      now: () => timeline.toSeconds(clock.now),
      random: context.random(),
      log: context.log,
    });
    const definition = define(model, keys.module);
    const lookahead = timeline.toTicks((model as DevsModel).lookahead ?? 0);
    if ('model' in definition) return new AtomicArtifact(definition, clock, lookahead);
    return new CoupledArtifact(definition, clock, lookahead);
  },
};

export default devs;

async function build(
  { module, parameters }: Options,
  factory: unknown,
  context: DevsContext,
): Promise<unknown> {
  if (typeof factory !== 'function') {
    const message =
      `the default export of ${module} is ${showValue(factory)}. Export a function that builds the model: ` +
      'export default (parameters, context) => ({ inputs, outputs, timeAdvance() {} }).';
    throw new InputError({ path: ['module'], message });
  }
  // The agents of a `count` group would share one object in a thread, and not across processes.
  const given = [structuredClone(parameters), context];
  const isClass = /^class\b/.test(Function.prototype.toString.call(factory));
  try {
    return await (isClass ? Reflect.construct(factory, given) : factory(...given));
  } catch (error) {
    if (isInputError(error)) throw error;
    const message = `${module} could not build its model: ${messageOf(error)}`;
    throw new InputError({ path: ['module'], message });
  }
}
