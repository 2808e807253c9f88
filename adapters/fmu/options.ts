import { positiveDuration, z } from 'consort/adapter';

export const options = z.strictObject({
  path: z.string().min(1).describe('A .fmu file, or the folder that it unpacks to.'),
  step: positiveDuration.optional().describe("The communication step. By default, the FMU's own proposal."),
  parameters: z
    .record(z.string(), z.unknown())
    .default({})
    .describe('Start values of parameters, inputs and states, by name.'),
  inputs: z
    .enum(['sampled', 'exact'])
    .optional()
    .describe('Whether inputs take effect at the next grid point or at their own time.'),
  settle: z.boolean().default(true).describe('Whether initial values settle across couplings first.'),
  tolerance: z.number().positive().optional().describe("The relative tolerance of the FMU's solver."),
  debugLog: z.boolean().default(false).describe("Turns on the FMU's debug log, and shows all of it."),
});

export type Options = z.output<typeof options>;
