import { type Adapter, commandLine, InputError, z } from 'consort/adapter';
import { compileProgram } from './compile.js';
import { openProgram } from './open-program.js';
import { programKeys, sourceFiles } from './options.js';

const options = z.strictObject({
  command: commandLine
    .optional()
    .describe('The program and its arguments: a list, or text that is split at spaces.'),
  source: sourceFiles
    .optional()
    .describe('Instead of "command": one or more C++ files, compiled on first use.'),
  channel: z
    .enum(['descriptor', 'stdio'])
    .default('descriptor')
    .describe('Whether the protocol is on file descriptor 3, or on stdin and stdout.'),
  ...programKeys,
});

/** Runs any program that speaks the process protocol. */
const adapter: Adapter<z.output<typeof options>> = {
  options,
  async open(keys, context) {
    if ((keys.command === undefined) === (keys.source === undefined)) {
      throw new InputError(
        'it needs either "command", a program to run, or "source", a C++ file to compile. Give one.',
      );
    }
    if (keys.command && keys.flags) {
      const message = '"flags" are for compiling a "source". Remove them, or give the program its "args".';
      throw new InputError({ path: ['flags'], inKey: true, message });
    }
    const sources = keys.source?.map(context.resolve) ?? [];
    const command = keys.command ?? [await compileProgram({ sources, flags: keys.flags }, context)];
    return openProgram({ ...keys, command: [...command, ...keys.args] }, context);
  },
};

export default adapter;
