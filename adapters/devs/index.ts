import {
  type Adapter,
  type AgentContext,
  InputError,
  isInputError,
  type ModelArtifact,
  messageOf,
  positiveDuration,
  showValue,
  z,
} from 'consort/adapter';
import { AtomicArtifact } from './atomic.js';
import { Clock } from './clock.js';
import { CoupledArtifact } from './coupled.js';
import { define } from './definition.js';
import type { DevsContext, DevsModel } from './model.js';
import { type Instance, PerSenderArtifact } from './per-sender.js';

const options = z.strictObject({
  module: z
    .string()
    .min(1)
    .describe('The JavaScript or TypeScript file whose default export builds the model.'),
  parameters: z
    .record(z.string(), z.unknown())
    .default({})
    .describe('A map that is handed to the default export as written.'),
  timeUnit: positiveDuration.default(1).describe("The unit of the model's times, by default a second."),
  perSender: z
    .boolean()
    .default(false)
    .describe('Whether each agent that is heard from gets an instance of its own.'),
});

type Options = z.infer<typeof options>;

/** Runs an atomic or coupled Parallel DEVS model written in JavaScript or TypeScript. */
const devs: Adapter<Options> = {
  options,
  async open(keys: Options, context: AgentContext): Promise<ModelArtifact> {
    const clock = new Clock(context.timeline, keys.timeUnit);
    const factory = await context.importDefault(keys.module);
    const instantiate = async (sender?: string): Promise<Instance> => {
      const model = await build(keys, factory, {
        name: context.name,
        index: context.index,
        sender,
        now: () => clock.toModelTime(clock.now),
        random: context.random(sender),
        log: context.log,
      });
      const definition = define(model, keys.module);
      const lookahead = clock.toTicks((model as DevsModel).lookahead ?? 0);
      if ('model' in definition) return new AtomicArtifact(definition, clock, lookahead);
      return new CoupledArtifact(definition, clock, lookahead);
    };
    if (!keys.perSender) return instantiate();
    return new PerSenderArtifact(await instantiate(), (sender, time) => {
      clock.now = time;
      return instantiate(sender);
    });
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
