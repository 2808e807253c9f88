import { Command } from 'commander';
import { view } from '../../view/index.js';
import { attend, untilInterrupted } from '../attend.js';
import { type LocatorFlags, locating } from '../locating.js';
import { options } from '../options.js';
import { Reporter } from '../reporter.js';

export const viewCommand = locating(new Command('view'))
  .description('show a finished or live run on a page')
  .addOption(options.port())
  .addHelpText('after', '\nExamples:\n  consort view runs/trial-1\n  consort view --config field.yaml')
  .action((results: string | undefined, flags: LocatorFlags & { port?: number }) =>
    attend(new Reporter(flags.logLevel, true), async ({ signal }) => {
      const page = await view({ ...flags, results });
      console.log(`The page is at ${page.url} until Ctrl-C.`);
      await untilInterrupted(signal);
      await page.close();
    }),
  );
