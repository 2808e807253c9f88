import { InputError, type Port, type Problem, suggest } from 'consort/adapter';
import type { Entity } from './entities.js';
import { inputsOf, type Meta, outputsOf, persists, triggers } from './meta.js';
import type { Options } from './options.js';

export interface Attribute extends Port {
  readonly eid: string;
  readonly attribute: string;
}

/** The receiving end of one mosaik connection. It is a signal, since a connection has one source. */
export interface Input extends Attribute {
  /** The full id under which the simulator is given the value. */
  readonly source: string;
  readonly triggers: boolean;
}

const UNNAMED_SOURCE = 'consort.input';

export function outputPorts(meta: Meta, entities: readonly Entity[]): Attribute[] {
  return entities.flatMap(({ eid, type }) =>
    [...new Set(outputsOf(meta.models[type]))].map((attribute) => {
      const kind = persists(meta, meta.models[type], attribute) ? 'signal' : 'event';
      return { name: `${eid}.${attribute}`, type: 'any', kind, eid, attribute };
    }),
  );
}

/** `eid.attribute`, and `eid.attribute@source` for each named source. Throws `InputError`. */
export function inputPorts(meta: Meta, entities: readonly Entity[], { sources, initial }: Options): Input[] {
  const named = new Map(Object.entries(sources));
  const ports = entities.flatMap(({ eid, type }) => {
    const model = meta.models[type];
    const asked = model.any_inputs ? [...named.keys()].filter((name) => name.startsWith(`${eid}.`)) : [];
    const attributes = new Set([...inputsOf(model), ...asked.map((name) => name.slice(eid.length + 1))]);
    return [...attributes].flatMap((attribute): Input[] => {
      const name = `${eid}.${attribute}`;
      const port = {
        type: 'any',
        kind: 'signal',
        eid,
        attribute,
        triggers: triggers(meta, model, attribute),
      } as const;
      return [
        { ...port, name, source: UNNAMED_SOURCE },
        ...[...new Set(named.get(name))].map((source) => ({ ...port, name: `${name}@${source}`, source })),
      ];
    });
  });

  const names = new Set(ports.map(({ name }) => name));
  const problems = Object.entries({ sources, initial }).flatMap(([key, byPort]): Problem[] =>
    Object.keys(byPort)
      .filter((name) => !names.has(name))
      .map((name) => ({
        path: [key, name],
        inKey: true,
        message: `there is no input "${name}". ${suggest(name, [...names])}`,
      })),
  );
  if (problems.length > 0) throw new InputError(problems);
  return ports;
}
