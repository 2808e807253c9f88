import { InputError, validate, z } from 'consort/adapter';

const names = z.array(z.string());

const model = z.object({
  public: z.boolean().default(true),
  params: names.default([]),
  attrs: names.optional(),
  any_inputs: z.boolean().default(false),
  trigger: names.optional(),
  'non-trigger': names.optional(),
  persistent: names.optional(),
  'non-persistent': names.optional(),
});

const meta = z.object({
  api_version: z.union([z.string(), z.number()]).transform(String).default('1'),
  type: z.enum(['time-based', 'event-based', 'hybrid']).default('time-based'),
  models: z.record(z.string(), model),
  extra_methods: names.default([]),
});

type Model = z.infer<typeof model>;

/** What a simulator says of itself in its reply to `init`. */
export type Meta = z.infer<typeof meta>;

/** Throws `InputError` unless the reply is the meta of a version that this adapter speaks. */
export function readMeta(reply: unknown): Meta {
  const value = readReply('init', meta, reply);
  if (hasApi(value, 4)) {
    throw new InputError(`the simulator speaks mosaik API ${value.api_version}. Use one for version 2 or 3.`);
  }
  return value;
}

export function readReply<T>(method: string, schema: z.ZodType<T>, reply: unknown): T {
  const { value, problems } = validate(schema, reply, ['reply']);
  if (value !== undefined) return value;
  throw new InputError(
    `the simulator's ${method} is at fault: ${problems[0].message} Correct what it returns.`,
  );
}

export function hasApi({ api_version }: Meta, major: number, minor = 0): boolean {
  const [ownMajor, ownMinor = 0] = api_version.split('.').map(Number);
  return ownMajor > major || (ownMajor === major && ownMinor >= minor);
}

export function inputsOf(model: Model): string[] {
  return model.attrs ?? [...(model.trigger ?? []), ...(model['non-trigger'] ?? [])];
}

export function outputsOf(model: Model): string[] {
  return model.attrs ?? [...(model.persistent ?? []), ...(model['non-persistent'] ?? [])];
}

/** Whether an input on this attribute makes the simulator step. */
export function triggers({ type }: Meta, model: Model, attribute: string): boolean {
  if (type !== 'hybrid') return type === 'event-based';
  return model.trigger?.includes(attribute) ?? model['non-trigger']?.includes(attribute) === false;
}

/** Whether an output on this attribute holds until the next. */
export function persists({ type }: Meta, model: Model, attribute: string): boolean {
  if (type !== 'hybrid') return type === 'time-based';
  return model.persistent?.includes(attribute) ?? !model['non-persistent']?.includes(attribute);
}
