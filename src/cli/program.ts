import { Command, CommanderError } from 'commander';
import { version } from '../artifacts/installation.js';
import { isInputError } from '../values/errors.js';
import { EXIT } from './attend.js';
import { checkCommand } from './commands/check.js';
import { compareCommand } from './commands/compare.js';
import { convertCommand } from './commands/convert.js';
import { daemonCommand } from './commands/daemon.js';
import { demoCommand } from './commands/demo.js';
import { doctorCommand } from './commands/doctor.js';
import { initCommand } from './commands/init.js';
import { inspectCommand } from './commands/inspect.js';
import { joinCommand } from './commands/join.js';
import { leaveCommand } from './commands/leave.js';
import { orderCommands } from './commands/orders.js';
import { planCommand } from './commands/plan.js';
import { reportCommand } from './commands/report.js';
import { runCommand } from './commands/run.js';
import { statusCommand } from './commands/status.js';
import { sweepCommand } from './commands/sweep.js';
import { viewCommand } from './commands/view.js';

const program = new Command('consort')
  .description('Couple simulators into one simulation, with no master.')
  .version(version)
  .exitOverride();
for (const command of [
  initCommand,
  runCommand,
  checkCommand,
  planCommand,
  viewCommand,
  reportCommand,
  compareCommand,
  sweepCommand,
  inspectCommand,
  convertCommand,
  daemonCommand,
  statusCommand,
  ...orderCommands,
  joinCommand,
  leaveCommand,
  demoCommand,
  doctorCommand,
])
  program.addCommand(command.exitOverride());

try {
  await program.parseAsync();
} catch (error) {
  if (isInputError(error)) console.error(`error: ${error.message}`);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.completed : EXIT.badInput;
}
