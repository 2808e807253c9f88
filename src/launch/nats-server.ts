import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { findProgram } from '../artifacts/installation.js';
import { describeExit, spawnTied } from '../artifacts/tied-process.js';
import { InputError } from '../values/errors.js';

export interface NatsServer {
  readonly url: string;
  stop(): Promise<void>;
}

export function findNatsServer(): string | undefined {
  return findProgram('nats-server');
}

/** Starts `nats-server` on a free loopback port. `onExit` is told if it ends before `stop`. */
export function startNatsServer(onExit: (how: string) => void = () => {}): Promise<NatsServer> {
  const program = findNatsServer();
  if (!program) {
    throw new InputError(
      'nats-server is not installed. Install it (Debian: apt-get install nats-server), ' +
        'give a running server with --nats, or use --placement inline.',
    );
  }
  const child = spawnTied(program, ['--addr', '127.0.0.1', '--port', '-1'], {
    stdio: ['ignore', 'ignore', 'pipe'],
    detached: process.platform !== 'win32',
  });
  let isStopping = false;
  const stop = async (): Promise<void> => {
    isStopping = true;
    if (child.exitCode !== null || child.signalCode !== null) return;
    child.kill('SIGKILL');
    await once(child, 'exit');
  };
  return new Promise((resolve, reject) => {
    let lastLine = '';
    createInterface({ input: child.stderr as Readable }).on('line', (line) => {
      lastLine = line;
      const address = /Listening for client connections on (\S+)/.exec(line)?.[1];
      if (address) resolve({ url: `nats://${address}`, stop });
    });
    child.on('error', reject);
    child.on('close', (code, signal) => {
      reject(new Error(`nats-server ${describeExit(code, signal)} as it started: ${lastLine}`));
      if (!isStopping) onExit(describeExit(code, signal));
    });
  });
}
