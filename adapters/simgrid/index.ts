import { type Adapter, z } from 'consort/adapter';
import { compileProgram, openProgram, programKeys, sourceFiles } from 'consort/adapter/process';
import { findSimGrid } from './installation.js';

const HAND_OVER = 'Check its parameters, and that it calls consort::Run() in place of Engine::run().';

const options = z.strictObject({
  program: sourceFiles,
  prefix: z.string().min(1).optional(),
  ...programKeys,
});

/** Runs the user's S4U program on real SimGrid. */
const simgrid: Adapter<z.output<typeof options>> = {
  options,
  async open(keys, context) {
    const { flags, ...installation } = findSimGrid(
      keys.prefix === undefined ? process.env.SIMGRID_PREFIX || undefined : context.resolve(keys.prefix),
    );
    const program = await compileProgram(
      {
        ...installation,
        sources: keys.program.map(context.resolve),
        flags: [...flags, ...(keys.flags ?? [])],
      },
      context,
    );
    return openProgram({ ...keys, command: [program, ...keys.args], remedy: HAND_OVER }, context);
  },
};

export default simgrid;
