import { Command } from 'commander';
import { report } from '../../view/index.js';
import { attend } from '../attend.js';
import { repeated } from '../options.js';
import { Reporter } from '../reporter.js';

interface Flags {
  readonly out?: string;
  readonly force?: boolean;
  readonly title?: string;
  readonly plot?: string[];
}

export const reportCommand = new Command('report')
  .description('write one HTML file with the plots, the graph and the provenance of runs')
  .argument('<results...>', 'a results folder, or several to draw together')
  .option('--out <file>', 'where it goes (default: report.html in the first folder)')
  .option('--force', 'replace a file that is no earlier report')
  .option('--title <text>', 'its heading')
  .option('--plot <port>', 'a port to plot at first; may be repeated', repeated)
  .addHelpText(
    'after',
    '\nExample:\n  consort report runs/before runs/after --plot plant.y --out change.html',
  )
  .action((results: string[], flags: Flags) =>
    attend(new Reporter('info', true), async () => {
      console.log(await report(results, { ...flags, ports: flags.plot }));
    }),
  );
