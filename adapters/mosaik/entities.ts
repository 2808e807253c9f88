import { InputError, type KeyPath, messageOf, type Problem, suggest, z } from 'consort/adapter';
import { type Meta, readReply } from './meta.js';
import type { Options } from './options.js';
import type { Simulator } from './simulator.js';

export interface Entity {
  readonly eid: string;
  readonly type: string;
  readonly rel?: readonly string[] | null;
  readonly children?: readonly Entity[] | null;
}

const created: z.ZodType<Entity[]> = z.array(
  z.object({
    eid: z.string(),
    type: z.string(),
    rel: z.array(z.string()).nullish(),
    children: z.lazy(() => created).nullish(),
  }),
);

/** Creates the scenario's entities and makes its extra calls. Gives children too. Throws `InputError`. */
export async function populate(simulator: Simulator, meta: Meta, options: Options): Promise<Entity[]> {
  const problems = [...unknownModels(meta, options), ...unknownMethods(meta, options)];
  if (problems.length > 0) throw new InputError(problems);

  const callExtras = async (first: boolean): Promise<void> => {
    for (const [at, call] of options.calls.entries()) {
      if (call.first !== first) continue;
      await blaming(['calls', at], () => simulator.call(call.method, call.arguments, call.parameters));
    }
  };
  const entities = new Map<string, Entity>();
  const add = (entity: Entity): void => {
    const { eid, type, children } = entity;
    if (entities.has(eid)) throw new Error(`the simulator made two entities "${eid}". Make its ids unique.`);
    if (!Object.hasOwn(meta.models, type)) {
      throw new Error(
        `the entity "${eid}" has the unknown type "${type}". Add it to the simulator's models.`,
      );
    }
    entities.set(eid, entity);
    children?.forEach(add);
  };

  await callExtras(true);
  for (const [at, { model, count, parameters }] of options.entities.entries()) {
    await blaming(['entities', at], async () => {
      const made = readReply('create', created, await simulator.call('create', [count, model], parameters));
      if (made.length !== count) {
        throw new Error(`the simulator made ${made.length} entities, not ${count}. Correct its create.`);
      }
      made.forEach(add);
    });
  }
  await callExtras(false);
  return [...entities.values()];
}

async function blaming(path: KeyPath, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    throw new InputError({ path, message: messageOf(error) });
  }
}

function unknownModels({ models }: Meta, { entities }: Options): Problem[] {
  const offered = Object.keys(models).filter((name) => models[name].public);
  return entities.flatMap(({ model, parameters }, at): Problem[] => {
    if (!offered.includes(model)) {
      const message = `the simulator has no public model "${model}". ${suggest(model, offered)}`;
      return [{ path: ['entities', at, 'model'], message }];
    }
    const { params } = models[model];
    return Object.keys(parameters)
      .filter((name) => !params.includes(name))
      .map((name) => ({
        path: ['entities', at, 'parameters', name],
        inKey: true,
        message: `the model "${model}" has no parameter "${name}". ${suggest(name, params)}`,
      }));
  });
}

function unknownMethods({ extra_methods }: Meta, { calls }: Options): Problem[] {
  return calls.flatMap(({ method }, at) => {
    if (extra_methods.includes(method)) return [];
    const message = `the simulator has no extra method "${method}". ${suggest(method, extra_methods)}`;
    return { path: ['calls', at, 'method'], message };
  });
}
