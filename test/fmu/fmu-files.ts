import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packagePath } from 'consort/adapter';
import { type Zippable, zipSync } from 'fflate';
import { onTestFinished } from 'vitest';
import { LIBRARY_EXTENSION, PLATFORM } from '../../adapters/fmu/files/platform.js';
import { type Declaration, FAULTS, MODELS, type Model, type Version } from './models.js';

/** The contents of an FMU, by path. */
export type Files = Record<string, string | Uint8Array>;

export interface Changes {
  /** In place of the model's own. */
  readonly variables?: readonly Declaration[];
  readonly fixedSteps?: boolean;
  /** Rewrites the model description. */
  readonly edit?: (xml: string) => string;
}

/** A folder that lasts until the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'consort-fmu-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function sourceFmu(model: Model, version: Version, changes: Changes = {}): Files {
  const source = readFileSync(packagePath('test', 'fmu', 'models', `${model}.c`), 'utf8');
  const description = { 'modelDescription.xml': describe(model, version, changes) };
  if (version === 2) return { ...description, 'sources/model.c': `#define FMI_VERSION 2\n${source}` };
  return {
    ...description,
    'sources/model.c': source,
    'sources/buildDescription.xml': `<fmiBuildDescription fmiVersion="3.0">
      <BuildConfiguration modelIdentifier="${model}" platform="x86-windows"/>
      <BuildConfiguration modelIdentifier="${model}"><SourceFileSet>
        <SourceFile name="model.c"/><PreprocessorDefinition name="FMI_VERSION" value="3"/>
      </SourceFileSet></BuildConfiguration></fmiBuildDescription>`,
  };
}

export function libraryPath(name: string): string {
  return `binaries/${PLATFORM}/${name}${LIBRARY_EXTENSION}`;
}

/** An FMU with a library and no sources. It is not linked with libm, as some in the wild are not. */
export function binaryFmu(model: Model, version: Version, flags: readonly string[] = []): Files {
  const library = join(scratchFolder(), 'library');
  const headers = packagePath('adapters', 'fmu', 'include');
  const source = packagePath('test', 'fmu', 'models', `${model}.c`);
  execFileSync('cc', [
    '-shared',
    '-fPIC',
    '-w',
    `-DFMI_VERSION=${version}`,
    `-I${headers}`,
    source,
    ...flags,
    '-o',
    library,
  ]);
  return {
    'modelDescription.xml': describe(model, version, {}),
    [libraryPath(model)]: readFileSync(library),
  };
}

export function asFolder(files: Files): string {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function asArchive(files: Files, more: Zippable = {}): string {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  const archive = join(scratchFolder(), 'my model.fmu');
  writeFileSync(archive, zipSync({ ...Object.fromEntries(entries), ...more }));
  return archive;
}

function describe(model: Model, version: Version, { variables, fixedSteps, edit }: Changes): string {
  const declarations: readonly Declaration[] = variables ?? MODELS[model](version);
  const items = FAULTS.map((name, value) => `<Item name="${name}" value="${value}"/>`).join('');
  const xml = `<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="${version}.0" ${version === 2 ? 'guid' : 'instantiationToken'}="${model}">
<CoSimulation modelIdentifier="${model}" canHandleVariableCommunicationStepSize="${!fixedSteps}">
  ${version === 2 ? '<SourceFiles><File name="model.c"/></SourceFiles>' : ''}
</CoSimulation>
<TypeDefinitions>${
    version === 2
      ? `<SimpleType name="Fault"><Enumeration>${items}</Enumeration></SimpleType>`
      : `<EnumerationType name="Fault">${items}</EnumerationType>`
  }</TypeDefinitions>
<DefaultExperiment stepSize="1"/>
<ModelVariables>
${declarations.map((declaration, position) => declare(declaration, position, version)).join('\n')}
</ModelVariables>
</fmiModelDescription>`;
  return edit ? edit(xml) : xml;
}

function declare(declaration: Declaration, position: number, version: Version): string {
  const { name, type = 'Float64', reference = position, role, typed = '' } = declaration;
  const common = `name="${name}" valueReference="${reference}" ${role}`;
  if (version === 3) return `<${type} ${common} ${typed}/>`;
  const element = { Float64: 'Real', Int32: 'Integer' }[type] ?? type;
  return `<ScalarVariable ${common}><${element} ${typed}/></ScalarVariable>`;
}
