import {
  constants,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Command } from 'commander';
import { findProgram, packagePath } from '../../artifacts/installation.js';
import { InputError, isInputError, messageOf } from '../../values/errors.js';
import { attend } from '../attend.js';
import { Reporter } from '../reporter.js';

/** How to make each file of a project, by its name there. */
type Plan = Map<string, (path: string) => void>;

export const initCommand = new Command('init')
  .description('write a small scenario that runs, or with --adapter an adapter with a passing test')
  .argument('[folder]', 'where to write; it is created if need be', '.')
  .option('--adapter', 'start an adapter for a simulator of your own')
  .addHelpText('after', '\nExamples:\n  consort init heating\n  consort init --adapter my-simulator')
  .action((folder: string, { adapter }: { adapter?: boolean }) =>
    attend(new Reporter('info', true), async () => {
      const plan = adapter ? adapterProject() : template('scenario');
      write(plan, folder);
      const commands = [
        ...(resolve(folder) === process.cwd() ? [] : [`cd ${quoted(folder)}`]),
        ...(adapter ? ['npm test'] : []),
        `${ownCommand()} run scenario.yaml`,
      ];
      console.log(`Wrote ${[...plan.keys()].join(', ')} in ${resolve(folder)}.`);
      console.log(['Next:', ...commands].join('\n  '));
    }),
  );

function template(name: string): Plan {
  const source = packagePath('templates', name);
  const copy = (file: string) => (path: string) =>
    copyFileSync(join(source, file), path, constants.COPYFILE_EXCL);
  return new Map(readdirSync(source).map((file) => [file, copy(file)]));
}

/**
 * The name "consort" in a registry may be someone else's, so the project depends on this installation by
 * its path. The link is the one that `npm install` would make, which leaves nothing to install.
 */
function adapterProject(): Plan {
  const text = (content: string) => (path: string) => writeFileSync(path, content, { flag: 'wx' });
  const manifest = {
    private: true,
    type: 'module',
    scripts: { test: 'node --test' },
    devDependencies: { consort: `file:${packagePath()}` },
  };
  return template('adapter')
    .set('package.json', text(`${JSON.stringify(manifest, null, 2)}\n`))
    .set('node_modules/consort', (path) => symlinkSync(packagePath(), path, 'junction'));
}

/** Writes nothing if any of the files exists. Throws `InputError`. */
function write(plan: Plan, folder: string): void {
  try {
    const paths = [...plan.keys()].map((file) => join(folder, file));
    const taken = paths.filter((path) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken.length > 0) {
      const remedy = 'Move it away, or name another folder.';
      throw new InputError(taken.map((path) => ({ message: `${path} already exists. ${remedy}` })));
    }
    for (const [file, make] of plan) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      make(join(folder, file));
    }
  } catch (error) {
    if (isInputError(error)) throw error;
    throw new InputError(`${folder} cannot be written to (${messageOf(error)}). Name another folder.`);
  }
}

/** What starts this installation from a shell. */
function ownCommand(): string {
  const script = packagePath('bin', 'consort.js');
  const onPath = findProgram('consort');
  return onPath && realpathSync(onPath) === script ? 'consort' : `node ${quoted(script)}`;
}

function quoted(path: string): string {
  return /^[\w./:\\-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
