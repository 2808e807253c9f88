import { join } from 'node:path';
import { Command } from 'commander';
import { parseOverrides } from '../../scenario/overrides.js';
import { sweep } from '../../study/index.js';
import { attend, EXIT } from '../attend.js';
import { type Flags, options, repeated } from '../options.js';
import { Reporter } from '../reporter.js';

interface SweepFlags extends Flags {
  readonly vary?: string[];
  readonly seeds?: string;
  readonly measure?: string[];
  readonly jobs?: number;
}

const HELP = `
Measures: final:PORT, min:PORT, max:PORT, mean:PORT, count:PORT, and the seconds
below:PORT:LIMIT or above:PORT:LIMIT.

Example:
  consort sweep scenario.yaml --vary agents.plant.parameters.k=1,2,5 --seeds 1..3 --measure max:plant.y`;

export const sweepCommand = new Command('sweep')
  .description('run a scenario over a grid of values and seeds, and write one table; run it again to resume')
  .argument('<scenario>', 'a YAML or JSON file, an .ssp or .ssd system, or an .fmu')
  .option('--vary <key=a,b,c>', 'the values to try for a key of --set; may be repeated', repeated)
  .option('--seeds <list>', 'the seeds to try, such as 1..5 or 3,7')
  .option('--measure <statistic:port>', 'a column of the table; may be repeated', repeated)
  .option('--jobs <count>', 'how many cases run at once (default: one per core)', Number)
  .option('--out <folder>', 'where it all goes (default: a folder under runs/ for this grid)')
  .option('--force', 'run completed cases again')
  .addOption(options.stop())
  .addOption(options.step())
  .addOption(options.set())
  .addOption(options.logLevel())
  .addHelpText('after', HELP)
  .action((scenario: string, flags: SweepFlags) => {
    const reporter = new Reporter(flags.logLevel);
    return attend(reporter, async ({ signal, onLog }) => {
      const [{ parseAxes, parseList }, { SUMMARY_FILE }, { showSweep }] = await Promise.all([
        import('../../study/sweep/grid.js'),
        import('../../study/sweep/summary.js'),
        import('../show-study.js'),
      ]);
      const result = await sweep(scenario, {
        ...flags,
        signal,
        onLog,
        set: parseOverrides(flags.set),
        vary: parseAxes(flags.vary),
        seeds: flags.seeds === undefined ? undefined : (parseList(flags.seeds, '--seeds:') as number[]),
        measures: flags.measure,
      });
      const { status, out, cases } = result;
      console.log(showSweep(result));
      const completed = cases.filter((row) => row.status === 'completed').length;
      const reused = cases.filter(({ isReused }) => isReused).length;
      const message =
        `${completed} of ${cases.length} cases completed${reused > 0 ? `, ${reused} of them earlier` : ''}; ` +
        `the table is ${join(out, SUMMARY_FILE)}${status === 'completed' ? '' : '. The same command runs the rest.'}`;
      reporter.log({ level: 'info', message }, { status, out });
      process.exitCode = EXIT[status];
    });
  });
