import { expect, it } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { filesIn, read } from '../support/files.js';
import { flags, keysOfFile } from '../support/names.js';
import { cli } from '../support/project.js';

function helpOf(command) {
  let text = '';
  command.configureOutput({ writeOut: (more) => (text += more) }).outputHelp();
  return text;
}

it.each(COMMANDS.map((command) => [command.name(), command]))(
  'the help of %s has an example, with only its own options',
  (name, command) => {
    const examples = helpOf(command).match(new RegExp(`^  consort ${name}\\b.*`, 'gm'));
    expect(examples).not.toBeNull();
    const own = command.options.map(({ long }) => long);
    expect(own).toEqual(expect.arrayContaining(examples.join(' ').match(/(?<= )--[\w-]+/g) ?? []));
  },
);

it('the help of the program lists every command, and has an example', async () => {
  const { code, stdout } = await cli(['--help']);
  expect(code).toBe(0);
  for (const command of COMMANDS) expect(stdout).toContain(`\n  ${command.name()} `);
  expect(stdout).toMatch(/Example:\n {2}consort /);
});

it('the manual mentions every command, flag, key, function and class', async () => {
  const manual = filesIn('docs')
    .filter((file) => file.endsWith('.md'))
    .map(read)
    .join('\n');
  const words = new Set(manual.match(/```.*?```|`[^`]+`/gs).flatMap((code) => code.match(/[\w$-]+/g) ?? []));
  const exported = await Promise.all([
    import('consort'),
    import('consort/adapter'),
    import('consort/adapter/network'),
    import('consort/adapter/process'),
    import('consort/conformance'),
  ]);
  const names = [
    ...COMMANDS.map((command) => command.name()),
    ...exported.flatMap(Object.keys),
    ...flags().map(({ flag }) => flag),
    ...['scenario', 'launch'].flatMap(keysOfFile).map(({ key }) => key),
  ];
  expect(names.filter((name) => !words.has(name))).toEqual([]);
});
