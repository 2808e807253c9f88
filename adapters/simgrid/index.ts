import { type Adapter, z } from 'consort/adapter';
import { compileProgram, openProgram, programKeys, sourceFiles } from 'consort/adapter/process';
import { findSimGrid } from './installation.js';

const HAND_OVER = 'Check its parameters, and that it calls consort::Run() in place of Engine::run().';

const options = z.strictObject({
  source: sourceFiles.describe('The S4U program: one or more C++ files, compiled on first use.'),
  prefix: z.string().min(1).optional().describe("The folder that holds SimGrid's include/ and lib/."),
  ...programKeys,
});

/** Runs the user's S4U program on real SimGrid. */
const simgrid: Adapter<z.output<typeof options>> = {
  options,
  async open(keys, context) {
    const { flags, ...installation } = findSimGrid(keys.prefix && context.resolve(keys.prefix));
    const program = await compileProgram(
      {
        ...installation,
        sources: keys.source.map(context.resolve),
        flags: [...flags, ...(keys.flags ?? [])],
      },
      context,
    );
    return openProgram({ ...keys, command: [program, ...keys.args], remedy: HAND_OVER }, context);
  },
};

export default simgrid;
