import type { Log } from 'consort/adapter';
import { children, type Element, parseXml } from './xml.js';

/** Source files that are compiled with the same flags. Paths start at the FMU's `sources` folder. */
interface SourceSet {
  readonly files: readonly string[];
  readonly flags: readonly string[];
}

export interface Build {
  readonly sets: readonly SourceSet[];
  readonly libraries: readonly string[];
}

/** The configuration in a `buildDescription.xml` for this model and platform, or else its portable one. */
export function readBuildDescription(
  bytes: Buffer,
  identifier: string,
  platform: string,
  log: Log,
): Build | undefined {
  const all = children(parseXml(bytes, 'buildDescription.xml', log), 'BuildConfiguration');
  const named = [...new Set(all.map(({ attributes }) => attributes.modelIdentifier))];
  const model = named.length === 1 ? named[0] : identifier;
  if (model !== identifier) {
    log.warn(`buildDescription.xml does not name "${identifier}". Its only model, "${model}", is built.`);
  }
  const own = all.filter(({ attributes }) => attributes.modelIdentifier === model);
  const configuration =
    own.find(({ attributes }) => attributes.platform?.startsWith(platform)) ??
    own.find(({ attributes }) => !attributes.platform);
  if (!configuration) return undefined;
  return {
    sets: children(configuration, 'SourceFileSet').map(readSourceSet),
    libraries: names(configuration, 'Library'),
  };
}

function readSourceSet(set: Element): SourceSet {
  const { compiler = '', compilerOptions = '' } = set.attributes;
  // Options are written for one compiler, and those of another family would be refused.
  const options = /gcc|clang/i.test(compiler) ? (compilerOptions.match(/\S+/g) ?? []) : [];
  const definitions = children(set, 'PreprocessorDefinition').map(({ attributes: { name, value } }) =>
    value === undefined ? `-D${name}` : `-D${name}=${value}`,
  );
  const includes = names(set, 'IncludeDirectory').map((folder) => `-I${folder}`);
  return { files: names(set, 'SourceFile'), flags: [...options, ...definitions, ...includes] };
}

function names(parent: Element, name: string): string[] {
  return children(parent, name).flatMap(({ attributes }) => attributes.name ?? []);
}
