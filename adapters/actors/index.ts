import {
  type Adapter,
  InputError,
  isInputError,
  messageOf,
  type Problem,
  readPorts,
  showValue,
  validate,
  z,
} from 'consort/adapter';
import { RunningActor } from './actor.js';
import type { ActorsContext, Body } from './model.js';
import { Stage } from './stage.js';

const options = z.strictObject({
  module: z
    .string()
    .min(1)
    .describe('The JavaScript or TypeScript file whose default export builds the actors.'),
  parameters: z
    .record(z.string(), z.unknown())
    .default({})
    .describe('A map that is handed to the default export as written.'),
});

type Options = z.infer<typeof options>;

const body = z.custom<Body>(
  (value) => typeof value === 'function',
  'must be a function: async (self) => {}.',
);

const shape = z.strictObject({
  inputs: z.unknown().optional(),
  outputs: z.unknown().optional(),
  lookahead: z.union([z.number().min(0), z.literal(Infinity)]).default(0),
  actors: z.record(z.string(), body),
});

/** Runs async functions in simulated time. */
const actors: Adapter<Options> = {
  options,
  async open(keys, context) {
    const { name, index, log, timeline } = context;
    const built = await build(keys, await context.importDefault(keys.module), { name, index, log });
    const problems: Problem[] = [];
    const report = (fault: string): unknown =>
      problems.push({ path: ['module'], message: `${keys.module}: ${fault}` });
    const { value: model, problems: faults } = validate(shape, built);
    for (const { message } of faults) report(message);
    const inputs = readPorts(model?.inputs, 'input', report);
    const outputs = readPorts(model?.outputs, 'output', report);
    if (!model || problems.length > 0) throw new InputError(problems);

    const stage = new Stage(inputs, outputs, timeline.toTicks(model.lookahead), context);
    for (const [actor, program] of Object.entries(model.actors)) new RunningActor(actor, program, stage);
    return stage;
  },
};

export default actors;

async function build(
  { module, parameters }: Options,
  factory: unknown,
  context: ActorsContext,
): Promise<object> {
  const refuse = (message: string): never => {
    throw new InputError({ path: ['module'], message });
  };
  const form = 'export default (parameters) => ({ inputs, outputs, actors: { async main(self) {} } }).';
  if (typeof factory !== 'function')
    return refuse(`the default export of ${module} is no function. Write ${form}`);
  try {
    const model: unknown = await factory(structuredClone(parameters), context);
    if (typeof model === 'object' && model !== null) return model;
    return refuse(`${module} returned ${showValue(model)}. Write ${form}`);
  } catch (error) {
    if (isInputError(error)) throw error;
    return refuse(`${module} could not build its actors: ${messageOf(error)}`);
  }
}
