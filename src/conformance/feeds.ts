import type { ModelArtifact } from '../artifacts/contract.js';
import { InputError, messageOf } from '../values/errors.js';
import { elementType, isArrayType, type Port, type PortType, type ScalarType } from '../values/port.js';
import { suggest } from '../values/suggest.js';
import { admit, type Value } from '../values/value.js';
import type { ConformanceSettings } from './settings.js';

/** An input port in use, and what it is fed. */
export interface Feed extends Port {
  readonly port: number;
  readonly values: readonly Value[];
}

const SAMPLES: Record<ScalarType, readonly Value[]> = {
  real: [0.5, 1, 0.25],
  integer: [1, 2, 3],
  boolean: [true, false, true],
  string: ['a', 'bc', 'déf'],
  bytes: [Uint8Array.of(1), Uint8Array.of(2, 3), Uint8Array.of(0, 255, 4)],
  any: [1, 2, 3],
};

function samplesOf(type: PortType): readonly Value[] {
  const samples = SAMPLES[elementType(type)];
  return isArrayType(type) ? [[...samples], samples.toReversed()] : samples;
}

/** The inputs to couple, with their values. Throws `InputError` if the settings do not fit the model. */
export function feedsOf(model: ModelArtifact, { inputs = {} }: ConformanceSettings): Feed[] {
  const given = new Map(
    Object.keys(inputs).map((name) => [find(model.inputs, name, 'inputs'), inputs[name]]),
  );
  const feeds = model.inputs.map(({ name, type, kind }, port) => {
    try {
      return { name, type, kind, port, values: (given.get(port) ?? samplesOf(type)).map(admit(type)) };
    } catch (error) {
      throw new InputError(`in the setting "inputs", for "${name}": ${messageOf(error)}. Correct the value.`);
    }
  });
  return feeds.filter(({ values }) => values.length > 0);
}

/** The positions of the outputs to couple. Throws `InputError` for a name that the model lacks. */
export function outputsOf(model: ModelArtifact, { outputs }: ConformanceSettings): number[] {
  return outputs?.map((name) => find(model.outputs, name, 'outputs')) ?? [...model.outputs.keys()];
}

function find(ports: readonly Port[], name: string, setting: string): number {
  const names = ports.map((port) => port.name);
  if (names.includes(name)) return names.indexOf(name);
  throw new InputError(
    `the setting "${setting}" names "${name}", which the model lacks. ${suggest(name, names)}`,
  );
}
