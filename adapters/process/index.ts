import { type Adapter, commandLine, InputError, z } from 'consort/adapter';
import { compileProgram } from './compile.js';
import { openProgram } from './open-program.js';
import { programKeys, sourceFiles } from './options.js';

const options = z.strictObject({
  command: commandLine.optional(),
  source: sourceFiles.optional(),
  channel: z.enum(['descriptor', 'stdio']).default('descriptor'),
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
    const sources = keys.source?.map(context.resolve) ?? [];
    const command = keys.command ?? [await compileProgram({ sources, flags: keys.flags }, context)];
    return openProgram({ ...keys, command: [...command, ...keys.args] }, context);
  },
};

export default adapter;
