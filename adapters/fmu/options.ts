import { positiveDuration, z } from 'consort/adapter';

export const options = z.strictObject({
  path: z.string().min(1).describe('A .fmu file, or the folder that it unpacks to.'),
  interface: z
    .enum(['cs', 'me'])
    .optional()
    .describe('Co-simulation, which is the default if the FMU has it, or model exchange.'),
  step: positiveDuration.optional().describe("The communication step, by default the FMU's own proposal."),
  parameters: z
    .record(z.string(), z.unknown())
    .default({})
    .describe('Start values of parameters, inputs and states, by name.'),
  units: z
    .record(z.string(), z.string().min(1).nullable())
    .default({})
    .describe("Units in place of the FMU's, by variable, or null for a port that has none."),
  inputs: z
    .enum(['sampled', 'exact'])
    .optional()
    .describe('Whether inputs take effect at the next grid point or at their own time.'),
  settle: z.boolean().default(true).describe('Whether initial values settle across couplings first.'),
  feedthrough: z
    .boolean()
    .optional()
    .describe('Whether outputs wait for the inputs that they follow, by default only for model exchange.'),
  scheme: z
    .enum(['jacobi', 'gauss-seidel'])
    .optional()
    .describe('Whether a step uses the inputs of its beginning or of its end.'),
  extrapolation: z
    .enum(['hold', 'linear'])
    .optional()
    .describe('How a real input from a slower source is continued between its values.'),
  solver: z
    .enum(['rk4', 'rk45', 'cvode'])
    .optional()
    .describe('The solver for model exchange, by default rk45.'),
  solverStep: positiveDuration.optional().describe('The step of rk4, by default "step".'),
  tolerance: z.number().positive().optional().describe('The relative tolerance of the solver.'),
  events: z
    .record(z.string().min(1), z.string().max(1000))
    .default({})
    .describe('Event ports, each with the condition at which it fires, such as "T > 40".'),
  eventInterval: positiveDuration.optional().describe('The longest time between checks of "events".'),
  eventTolerance: positiveDuration.optional().describe('How closely rollback finds the time of "events".'),
  eventMode: z.boolean().default(true).describe("Whether FMI 3 co-simulation uses the FMU's event mode."),
  rollback: z.boolean().default(true).describe("Whether to use the FMU's ability to save its state."),
  debugLog: z.boolean().default(false).describe("Turns on the FMU's debug log, and shows all of it."),
});

export type Options = z.output<typeof options>;
