import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, type LogEntry, type RunOptions, run } from 'consort';
import { zipSync } from 'fflate';
import { formatProblem, isInputError } from '../../src/values/errors.js';
import { project, resultsIn } from '../support/project.js';

export type Files = Record<string, string | Uint8Array>;

export interface Probe {
  /** Of `u`, `bias` and `y`. */
  readonly unit?: string;
  /** The attributes of `<DefaultExperiment>`. */
  readonly experiment?: string;
  /** The names of the enumeration's values, from 1. */
  readonly modes?: readonly string[];
}

/** The files of a source FMU of `models/probe.c`. */
export function probeFiles({
  unit,
  experiment = 'stepSize="1"',
  modes = ['off', 'slow', 'fast'],
}: Probe = {}): Files {
  const measured = unit ? `unit="${unit}"` : '';
  const [input, output, parameter] = [
    'causality="input"',
    'causality="output"',
    'causality="parameter" variability="fixed"',
  ];
  const variables = [
    ['u', input, `Real start="0" ${measured}`],
    ['gain', `${parameter} description="The slope"`, 'Real start="1" max="100"'],
    ['bias', parameter, `Real start="0" ${measured}`],
    ['ramp.rate', parameter, 'Real start="1"'],
    ['y', output, `Real ${measured}`],
    ['ramp', output, 'Real'],
    ['n', input, 'Integer start="0"'],
    ['nOut', output, 'Integer'],
    ['flag', input, 'Boolean start="false"'],
    ['flagOut', output, 'Boolean'],
    ['mode', input, 'Enumeration declaredType="Mode" start="1"'],
    ['modeOut', output, 'Enumeration declaredType="Mode"'],
  ].map(
    ([name, role, type], at) =>
      `<ScalarVariable name="${name}" valueReference="${at}" ${role}><${type}/></ScalarVariable>`,
  );
  const items = modes.map((name, at) => `<Item name="${name}" value="${at + 1}"/>`);
  return {
    'sources/probe.c': readFileSync(new URL('models/probe.c', import.meta.url), 'utf8'),
    'modelDescription.xml': `<fmiModelDescription fmiVersion="2.0" modelName="Probe" guid="probe" generationTool="By hand">
      <CoSimulation modelIdentifier="probe" canHandleVariableCommunicationStepSize="true" canInterpolateInputs="false">
        <SourceFiles><File name="probe.c"/></SourceFiles>
      </CoSimulation>
      <TypeDefinitions><SimpleType name="Mode"><Enumeration>${items.join('')}</Enumeration></SimpleType></TypeDefinitions>
      <DefaultExperiment ${experiment}/>
      <ModelVariables>${variables.join('\n')}</ModelVariables>
    </fmiModelDescription>`,
  };
}

export function zip(files: Files): Uint8Array {
  return zipSync(
    Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])),
  );
}

export function probe(kind?: Probe): Uint8Array {
  return zip(probeFiles(kind));
}

/** A description that leaves its prefixes undeclared. `body`, the inside of the root system, starts on line 2. */
export function ssd(body: string, after = '<ssd:DefaultExperiment stopTime="2"/>'): string {
  return `<ssd:SystemStructureDescription version="2.0" name="test"><ssd:System name="root">
${body}</ssd:System>${after}</ssd:SystemStructureDescription>`;
}

export function elements(...inner: string[]): string {
  return `<ssd:Elements>${inner.join('\n')}</ssd:Elements>`;
}

export function component(name: string, inner = '', source = 'probe.fmu'): string {
  return `<ssd:Component name="${name}" source="${source}">${inner}</ssd:Component>`;
}

export function system(name: string, ...inner: string[]): string {
  return `<ssd:System name="${name}">${inner.join('')}</ssd:System>`;
}

/** Each is `name kind` or `name kind unit`. */
export function connectors(...all: string[]): string {
  const written = all.map((one) => {
    const [name, kind, unit] = one.split(' ');
    return `<ssd:Connector name="${name}" kind="${kind}">${unit ? `<ssc:Real unit="${unit}"/>` : ''}</ssd:Connector>`;
  });
  return `<ssd:Connectors>${written.join('')}</ssd:Connectors>`;
}

/** Each is the two ends (`a.y b.u`; a system's own connector has no dot), then any content and attributes. */
export function connections(...all: (string | [string, string, string?])[]): string {
  const written = all.map((one) => {
    const [ends, inner = '', more = ''] = [one].flat() as string[];
    const [start, end] = ends.split(' ').map((reference, at) => {
      const [connector, element] = reference.split('.').reverse();
      const side = at === 0 ? 'start' : 'end';
      return `${element ? `${side}Element="${element}"` : ''} ${side}Connector="${connector}"`;
    });
    return `<ssd:Connection ${start} ${end} ${more}>${inner}</ssd:Connection>`;
  });
  return `<ssd:Connections>${written.join('\n')}</ssd:Connections>`;
}

/** A value is a real, or the text of its type element. */
export function parameterSet(values: Record<string, number | string>, after = ''): string {
  const written = Object.entries(values).map(([name, value]) => {
    return `<ssv:Parameter name="${name}"><ssv:${typeof value === 'number' ? `Real value="${value}"` : value}/></ssv:Parameter>`;
  });
  return `<ssv:ParameterSet version="2.0" name="set"><ssv:Parameters>${written.join('\n')}</ssv:Parameters>${after}</ssv:ParameterSet>`;
}

/** Each is the values of an inline set, or a whole `<ParameterBinding>`. */
export function bindings(...all: (string | Record<string, number | string>)[]): string {
  const inline = (values: Record<string, number | string>): string =>
    `<ssd:ParameterBinding><ssd:ParameterValues>${parameterSet(values)}</ssd:ParameterValues></ssd:ParameterBinding>`;
  return `<ssd:ParameterBindings>${all.map((one) => (typeof one === 'string' ? one : inline(one))).join('')}</ssd:ParameterBindings>`;
}

export function linear(factor: number, offset: number): string {
  return `<ssc:LinearTransformation factor="${factor}" offset="${offset}"/>`;
}

export function mapping(kind: string, entries: Record<string, unknown>): string {
  const written = Object.entries(entries).map(
    ([source, target]) => `<ssc:MapEntry source="${source}" target="${target}"/>`,
  );
  return `<ssc:${kind}MappingTransformation>${written.join('')}</ssc:${kind}MappingTransformation>`;
}

export function annotation(type: string, content: string): string {
  return `<ssd:Annotations><ssc:Annotation type="${type}">${content}</ssc:Annotation></ssd:Annotations>`;
}

/** Runs one of the files. `last` is the last row of its results. */
export async function runFile(name: string, files: Files, options: RunOptions = {}) {
  const folder = project(files);
  const warnings: string[] = [];
  const onLog = ({ level, message }: LogEntry): unknown =>
    level === 'warn' && warnings.push(message.replace(`${folder}/`, ''));
  const results = resultsIn(
    (await run(join(folder, name), { out: join(folder, 'out'), onLog, ...options })).out,
  );
  const rows = results.rows() as Record<string, unknown>[];
  return { ...results, warnings, times: rows.map(({ time }) => time), last: rows[rows.length - 1] };
}

export function runSystem(description: string, files: Files = {}, options: RunOptions = {}) {
  return runFile('system.ssd', { 'system.ssd': description, 'probe.fmu': probe(), ...files }, options);
}

/** Why `check` refuses a file, a line for each problem. */
export async function refusalOfFile(name: string, files: Files): Promise<string> {
  const folder = project(files);
  const error = await check(join(folder, name)).catch((thrown: unknown) => thrown);
  if (!isInputError(error))
    throw new Error(`expected bad input, got ${JSON.stringify(error)}`, { cause: error });
  return error.problems.map(formatProblem).join('\n').replaceAll(`${folder}/`, '');
}

export function refusalOf(description: string, files: Files = {}): Promise<string> {
  return refusalOfFile('system.ssd', { 'system.ssd': description, 'probe.fmu': probe(), ...files });
}
