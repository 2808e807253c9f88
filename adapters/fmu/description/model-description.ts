import { InputError, type Log } from 'consort/adapter';
import { readVariables } from './read-variables.js';
import type { Variable } from './variable.js';
import { child, children, type Element, isTrue, parseXml } from './xml.js';

/** What Consort uses of a `modelDescription.xml`, the same for every FMI version. */
export interface ModelDescription {
  readonly version: 2 | 3;
  /** Names the library, and may prefix its functions. */
  readonly identifier: string;
  /** Ties the description to the library: FMI 2's `guid`, FMI 3's `instantiationToken`. */
  readonly token: string;
  readonly variableSteps: boolean;
  readonly defaultStep?: number;
  readonly defaultTolerance?: number;
  /** FMI 2 may list its sources here, in place of a build description. */
  readonly sourceFiles: readonly string[];
  readonly variables: readonly Variable[];
}

export function readModelDescription(bytes: Buffer, log: Log): ModelDescription {
  const root = parseXml(bytes, 'modelDescription.xml', log);
  const version = readVersion(root);
  const coSimulation = child(root, 'CoSimulation');
  if (!coSimulation) {
    throw new InputError('it has no co-simulation interface. Export it again for co-simulation.');
  }
  const identifier = coSimulation.attributes.modelIdentifier;
  if (!identifier || /[/\\]/.test(identifier)) {
    throw new InputError('its <CoSimulation> element has no valid modelIdentifier. Export the FMU again.');
  }
  const experiment = child(root, 'DefaultExperiment')?.attributes;
  const sources = child(coSimulation, 'SourceFiles') ?? child(child(root, 'ModelExchange'), 'SourceFiles');
  return {
    version,
    identifier,
    token: root.attributes.instantiationToken ?? root.attributes.guid ?? '',
    variableSteps: isTrue(coSimulation.attributes.canHandleVariableCommunicationStepSize),
    defaultStep: positive(experiment?.stepSize),
    defaultTolerance: positive(experiment?.tolerance),
    sourceFiles: children(sources, 'File').flatMap((file) => file.attributes.name ?? []),
    variables: readVariables(root, version, log),
  };
}

function readVersion({ name, attributes }: Element): 2 | 3 {
  if (name !== 'fmiModelDescription') {
    throw new InputError(`its modelDescription.xml holds <${name}>, not <fmiModelDescription>.`);
  }
  const major = Number.parseInt(attributes.fmiVersion ?? '', 10);
  if (major === 2 || major === 3) return major;
  throw new InputError(`its FMI version is ${attributes.fmiVersion ?? 'missing'}. Export it as FMI 2 or 3.`);
}

function positive(text: string | undefined): number | undefined {
  const number = Number(text);
  return number > 0 && Number.isFinite(number) ? number : undefined;
}
