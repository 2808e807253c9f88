import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseDuration } from '../values/duration.js';
import { type Flags, options } from './options.js';

export interface LocatorFlags extends Pick<Flags, 'nats' | 'logLevel'> {
  readonly config?: string;
  readonly run?: string;
}

/** Gives a command the ways to say which live run it means. The results folder is its last argument. */
export function locating(command: Command): Command {
  return command
    .argument('[results]', "the run's results folder")
    .option('--config <file>', 'or a launch file of the run')
    .option('--run <name>', "or the run's name")
    .addOption(options.nats())
    .addOption(options.logLevel());
}

export function atOption(): Option {
  return new Option('--at <time>', 'not before this simulated time').argParser((text) => {
    const seconds = parseDuration(text);
    if (seconds === undefined) throw new InvalidArgumentError('Write a time such as 90s or 2h.');
    return seconds;
  });
}
