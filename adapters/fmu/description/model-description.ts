import { InputError, type Log } from 'consort/adapter';
import { readStructure, type Structure } from './model-structure.js';
import { readVariables } from './read-variables.js';
import type { Variable, Version } from './variable.js';
import { child, children, type Element, isTrue, parseXml } from './xml.js';

/** Co-simulation or model exchange. */
type InterfaceKind = 'cs' | 'me';

/** One way to run an FMU, with its abilities. */
export interface FmuInterface {
  readonly kind: InterfaceKind;
  /** Names the library, and may prefix its functions. */
  readonly identifier: string;
  readonly variableSteps: boolean;
  readonly savesState: boolean;
  readonly hasEventMode: boolean;
  readonly returnsEarly: boolean;
  /** FMI 2 may list its sources here, in place of a build description. */
  readonly sourceFiles: readonly string[];
}

/** What Consort uses of a `modelDescription.xml`, the same for every FMI version. */
export interface ModelDescription extends Structure {
  readonly version: Version;
  /** Ties the description to the library: the `guid`, or FMI 3's `instantiationToken`. */
  readonly token: string;
  /** Co-simulation comes first. An FMU for scheduled execution alone has none. */
  readonly interfaces: readonly FmuInterface[];
  readonly defaultStep?: number;
  readonly defaultTolerance?: number;
  readonly variables: readonly Variable[];
}

export function readModelDescription(bytes: Buffer, log: Log): ModelDescription {
  const root = parseXml(bytes, 'modelDescription.xml', log);
  const version = readVersion(root);
  const experiment = child(root, 'DefaultExperiment')?.attributes;
  const { declared, variables } = readVariables(root, version, log);
  return {
    version,
    token: root.attributes.instantiationToken ?? root.attributes.guid ?? '',
    interfaces: version === 1 ? [readFmi1Interface(root)] : readInterfaces(root),
    defaultStep: positive(experiment?.stepSize),
    defaultTolerance: positive(experiment?.tolerance),
    variables,
    ...readStructure(root, version, declared),
  };
}

function readVersion({ name, attributes }: Element): Version {
  if (name !== 'fmiModelDescription') {
    throw new InputError(`its modelDescription.xml holds <${name}>, not <fmiModelDescription>.`);
  }
  const major = Number.parseInt(attributes.fmiVersion ?? '', 10);
  if (major === 1 || major === 2 || major === 3) return major;
  throw new InputError(`its FMI version is ${attributes.fmiVersion ?? 'missing'}. Export it as FMI 2 or 3.`);
}

function readInterfaces(root: Element): FmuInterface[] {
  const elements = { cs: child(root, 'CoSimulation'), me: child(root, 'ModelExchange') };
  return (['cs', 'me'] as const).flatMap((kind) => {
    const element = elements[kind];
    if (!element) return [];
    const { attributes } = element;
    const sources = [element, elements.cs, elements.me].map((one) => child(one, 'SourceFiles')).find(Boolean);
    return {
      kind,
      identifier: readIdentifier(element),
      variableSteps: kind === 'me' || isTrue(attributes.canHandleVariableCommunicationStepSize),
      savesState: isTrue(attributes.canGetAndSetFMUState ?? attributes.canGetAndSetFMUstate),
      hasEventMode: kind === 'me' || isTrue(attributes.hasEventMode),
      returnsEarly: isTrue(attributes.mightReturnEarlyFromDoStep),
      sourceFiles: children(sources, 'File').flatMap((file) => file.attributes.name ?? []),
    };
  });
}

/** An FMI 1 FMU has one interface. `<Implementation>` marks co-simulation. */
function readFmi1Interface(root: Element): FmuInterface {
  const implementation = child(root, 'Implementation');
  const abilities = child(implementation?.children[0], 'Capabilities')?.attributes;
  return {
    kind: implementation ? 'cs' : 'me',
    identifier: readIdentifier(root),
    variableSteps: !implementation || isTrue(abilities?.canHandleVariableCommunicationStepSize),
    savesState: false,
    hasEventMode: !implementation,
    returnsEarly: false,
    sourceFiles: [],
  };
}

function readIdentifier({ name, attributes: { modelIdentifier } }: Element): string {
  if (modelIdentifier && !/[/\\]/.test(modelIdentifier)) return modelIdentifier;
  throw new InputError(`its <${name}> element has no valid modelIdentifier. Export the FMU again.`);
}

function positive(text: string | undefined): number | undefined {
  const number = Number(text);
  return number > 0 && Number.isFinite(number) ? number : undefined;
}
