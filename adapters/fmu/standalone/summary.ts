import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Variable } from '../description/variable.js';
import { child, children, type Element, isTrue } from '../description/xml.js';
import { listPlatforms } from '../files/list-platforms.js';
import { BINARY_FOLDERS, PLATFORM } from '../files/platform.js';
import type { Experiment } from './experiment.js';
import type { Fmu } from './read-fmu.js';

/** What `consort inspect` tells of an FMU, and the form of its JSON. */
export interface Summary {
  readonly name?: string;
  readonly description?: string;
  readonly exporter?: string;
  readonly fmiVersion?: string;
  readonly interfaces: readonly InterfaceSummary[];
  /** The folders under `binaries` that hold a library. */
  readonly platforms: readonly string[];
  readonly hasSources: boolean;
  readonly thisPlatform: { readonly name: string; readonly hasBinary: boolean };
  readonly defaultExperiment: Experiment;
  readonly variables: readonly VariableSummary[];
}

export interface InterfaceSummary {
  readonly name: string;
  readonly identifier?: string;
  /** The standard's flags that are true, and its figures that are not zero. */
  readonly abilities: Readonly<Record<string, true | number>>;
}

export interface VariableSummary
  extends Pick<Variable, 'name' | 'causality' | 'variability' | 'unit' | 'start' | 'min' | 'max'> {
  readonly type: string;
  /** Each is a size, or the name of the variable that holds it. */
  readonly dimensions?: readonly (number | string)[];
  readonly items?: Readonly<Record<string, number | bigint>>;
  readonly description?: string;
}

const INTERFACES = ['CoSimulation', 'ModelExchange', 'ScheduledExecution'];
const FIGURES = [
  'maxOutputDerivativeOrder',
  'fixedInternalStepSize',
  'recommendedIntermediateInputSmoothness',
];

export async function summarize(fmu: Fmu): Promise<Summary> {
  const { root, xml, experiment } = fmu;
  const { modelName, description, generationTool, fmiVersion } = xml.attributes;
  const platforms = await listPlatforms(root);
  const sources = await readdir(join(root, 'sources')).catch(() => []);
  return {
    name: modelName,
    description,
    exporter: generationTool,
    fmiVersion,
    interfaces: interfacesOf(fmu),
    platforms,
    hasSources: sources.length > 0,
    thisPlatform: { name: PLATFORM, hasBinary: platforms.some((folder) => BINARY_FOLDERS.includes(folder)) },
    defaultExperiment: experiment,
    variables: variablesOf(fmu),
  };
}

function interfacesOf({ xml, description }: Fmu): InterfaceSummary[] {
  if (description.version === 1) {
    const [{ kind, identifier }] = description.interfaces;
    const abilities = abilitiesOf(child(child(xml, 'Implementation')?.children[0], 'Capabilities'));
    return [{ name: kind === 'cs' ? 'CoSimulation' : 'ModelExchange', identifier, abilities }];
  }
  return INTERFACES.flatMap((name) =>
    children(xml, name).map((element) => {
      return { name, identifier: element.attributes.modelIdentifier, abilities: abilitiesOf(element) };
    }),
  );
}

function abilitiesOf(element: Element | undefined): InterfaceSummary['abilities'] {
  const abilities = new Map<string, true | number>();
  for (const [name, text] of Object.entries(element?.attributes ?? {})) {
    if (!FIGURES.includes(name) && isTrue(text)) abilities.set(name, true);
    if (FIGURES.includes(name) && Number(text) > 0) abilities.set(name, Number(text));
  }
  return Object.fromEntries(abilities);
}

function variablesOf({ xml, description }: Fmu): VariableSummary[] {
  const elements = (child(xml, 'ModelVariables')?.children ?? []).flatMap((one) => [
    one,
    ...children(one, 'Alias'),
  ]);
  const byName = new Map(elements.map((element) => [element.attributes.name, element]));
  const names = new Map(
    elements.map(({ attributes }) => [Number(attributes.valueReference), attributes.name]),
  );
  return description.variables.map((variable) => {
    const { name, causality, variability, unit, min, max, items } = variable;
    const element = byName.get(name);
    return {
      name,
      type: items ? 'Enumeration' : variable.type,
      dimensions: variable.dimensions?.map((one) =>
        'size' in one ? one.size : (names.get(one.reference) ?? '?'),
      ),
      causality,
      variability,
      unit,
      start: variable.start ?? child(element, 'Start')?.attributes.value,
      min,
      max,
      items: items && Object.fromEntries(items),
      description: element?.attributes.description || undefined,
    };
  });
}
