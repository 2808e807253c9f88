import { Command, Option } from 'commander';
import { type CompareOptions, compare } from '../../study/index.js';
import { attend, EXIT } from '../attend.js';
import { repeated } from '../options.js';
import { Reporter } from '../reporter.js';

export const compareCommand = new Command('compare')
  .description('compare two runs, or a run and a reference CSV; exit with 0 if the same and 1 if not')
  .argument('<a>', 'a results folder')
  .argument('<b>', 'another, or a CSV file')
  .option('--absolute <number>', "the difference to allow, in each port's unit (default: 0)", Number)
  .option('--relative <number>', 'and this fraction of the larger value on top (default: 0)', Number)
  .option('--time-tolerance <duration>', 'how much earlier or later a value may come (default: 0)')
  .option('--port <port>', 'compare only this port; * is any text; may be repeated', repeated)
  .option('--from <time>', 'compare from this time on')
  .option('--to <time>', 'compare up to this time')
  .option('--at-rows', "compare signals only at the reference's rows")
  .option('--time-column <name>', "the reference's column of times (default: time)")
  .option('--date-column <name>', 'and a separate one of dates (default: date)')
  .addOption(new Option('--decimal <mark>', "the reference's decimal mark").choices(['.', ',']))
  .option('--encoding <name>', "the reference's code page, such as windows-1251")
  .addOption(
    new Option('--date-order <order>', "the order of day, month and year in the reference's dates").choices([
      'dmy',
      'mdy',
      'ymd',
    ]),
  )
  .option('--time-zone <zone>', "the zone of the reference's stamps, such as Europe/Berlin")
  .option('--origin <date>', "the date and time that is time 0 (default: the reference's first row)")
  .addHelpText(
    'after',
    '\nExamples:\n  consort compare runs/before runs/after\n  consort compare runs/after measured.csv --at-rows --relative 1e-3 --port plant.y',
  )
  .action((a: string, b: string, flags: CompareOptions & { port?: string[] }) =>
    attend(new Reporter('info', true), async ({ signal }) => {
      const { showComparison } = await import('../show-study.js');
      const comparison = await compare(a, b, { ...flags, signal, ports: flags.port });
      console.log(showComparison(comparison));
      process.exitCode = comparison.isSame ? EXIT.completed : EXIT.failed;
    }),
  );
