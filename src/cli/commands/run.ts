import { Command } from 'commander';
import { run } from '../../launch/run.js';
import { parseOverrides } from '../../scenario/overrides.js';
import { attend, reportResult } from '../attend.js';
import { type Flags, options } from '../options.js';
import { Reporter } from '../reporter.js';

export const runCommand = new Command('run')
  .description('run a scenario on this machine')
  .argument('<scenario>', 'a YAML or JSON file')
  .addOption(options.out())
  .addOption(options.force())
  .addOption(options.placement().default('auto'))
  .addOption(options.nats())
  .addOption(options.set())
  .addOption(options.logLevel())
  .addHelpText('after', '\nExample:\n  consort run scenario.yaml --placement processes --set time.stop=1h')
  .action((scenario: string, flags: Flags) => {
    const reporter = new Reporter(flags.logLevel);
    return attend(reporter, async (monitoring) => {
      reportResult(
        reporter,
        await run(scenario, { ...flags, ...monitoring, set: parseOverrides(flags.set) }),
      );
    });
  });
