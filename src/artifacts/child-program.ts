import type { ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { Duplex, type Readable, type Writable } from 'node:stream';
import { z } from 'zod';
import { InputError } from '../values/errors.js';
import type { AgentContext } from './contract.js';
import { findProgram, isExecutable } from './installation.js';
import { ProcessWatch } from './process-watch.js';
import { noteLostProgram, spawnTied } from './tied-process.js';

/** A program and its arguments: a list, or text that is split at spaces outside quotes. No shell reads it. */
export const commandLine = z
  .union([z.string(), z.array(z.union([z.string(), z.number()]))])
  .transform((command) => (typeof command === 'string' ? splitWords(command) : command.map(String)))
  .refine((words) => words.length > 0, 'needs a program to run.');

function splitWords(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}

export interface Launching {
  readonly command: readonly string[];
  /** The working folder, from the scenario's. Default: the scenario's. */
  readonly cwd?: string;
  /** Added to Consort's own environment. */
  readonly env?: Readonly<Record<string, string>>;
  /** A two-way stream to the program: on its file descriptor 3, or on its stdin and stdout. */
  readonly channel?: 'descriptor' | 'stdio';
}

/** A simulator in a process of its own. What it prints becomes the agent's log. It dies with its agent. */
export class ChildProgram {
  readonly name: string;
  readonly channel: Duplex | undefined;
  /** How it ended, as a sentence with its name and the last lines that it printed. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;

  /** Throws `InputError` if there is no such program or folder. */
  constructor({ command, cwd = '.', env, channel }: Launching, context: AgentContext) {
    const folder = context.resolve(cwd);
    if (!existsSync(folder)) {
      throw new InputError({
        path: ['cwd'],
        message: `there is no folder ${folder}. Create it or correct the path.`,
      });
    }
    const [program, ...args] = command;
    this.name = basename(program);
    this.child = spawnTied(locate(program, folder), args, {
      cwd: folder,
      env: { ...process.env, ...env },
      stdio: [
        channel === 'stdio' ? 'pipe' : 'ignore',
        'pipe',
        'pipe',
        channel === 'descriptor' ? 'pipe' : 'ignore',
      ],
    });
    const { stdin, stdout, stderr, stdio } = this.child;
    this.channel =
      channel === 'stdio'
        ? Duplex.from({ readable: stdout as Readable, writable: stdin as Writable })
        : ((stdio[3] as Duplex | null) ?? undefined);
    // A broken pipe means that the program has gone, and `ended` says how.
    this.channel?.on('error', () => {});
    const watch = new ProcessWatch(
      this.child,
      context.log.info,
      channel === 'stdio' ? [stderr] : [stdout, stderr],
    );
    this.child.on('exit', (_, signal) => signal && !this.child.killed && noteLostProgram());
    this.ended = watch.ended.then((how) => `${this.name} ${how}.${watch.lastWords}`);
  }

  /** Waits this long for it to end by itself, then kills it. Returns whether it exited with code 0. */
  async stop(graceSeconds = 0): Promise<boolean> {
    const timer = setTimeout(() => this.child.kill('SIGKILL'), graceSeconds * 1000);
    await this.ended;
    clearTimeout(timer);
    return this.child.exitCode === 0;
  }
}

/** A bare name is looked for on the PATH, and then in the working folder. */
function locate(program: string, folder: string): string {
  const path = (basename(program) === program && findProgram(program)) || resolve(folder, program);
  if (isExecutable(path)) return path;
  const message = existsSync(path)
    ? `${path} is not executable. Run chmod +x on it, or put its interpreter first in the command.`
    : `there is no program "${program}" on the PATH or in ${folder}. Install it, or correct the command.`;
  throw new InputError({ path: ['command'], message });
}
