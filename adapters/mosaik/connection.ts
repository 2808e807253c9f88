import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type AgentContext, ChildProgram, InputError, messageOf, packagePath } from 'consort/adapter';
import { within } from './deadline.js';
import type { Address, Options } from './options.js';

export interface Connection {
  readonly socket: Socket;
  /** Absent for a simulator that was already listening. */
  readonly program?: ChildProgram;
}

const RETRY_MS = 50;
/** Prints reach the log as they are made, and sets of strings have the same order in every run. */
const PYTHON_ENV = { PYTHONUNBUFFERED: '1', PYTHONHASHSEED: '0' };

/** Starts the simulator or calls it. Throws `InputError`, and then leaves no process behind. */
export async function establish(options: Options, context: AgentContext): Promise<Connection> {
  const { command, python, connect: address } = options;
  if ([command, python, address].filter(Boolean).length !== 1) {
    throw new InputError('it needs exactly one of "command", "python" and "connect". Give one.');
  }
  if (address) return { socket: await dial(address, options.startTimeout) };
  const served = ['%(python)s', packagePath('adapters/mosaik/serve.py'), `${python}`, '%(addr)s'];
  return launch(command ?? served, options, context);
}

async function launch(
  template: readonly string[],
  options: Options,
  context: AgentContext,
): Promise<Connection> {
  const { interpreter, cwd, env, startTimeout } = options;
  const server = createServer({ noDelay: true }).listen(0, '127.0.0.1');
  try {
    await once(server, 'listening');
    server.maxConnections = 1;
    const address = `127.0.0.1:${(server.address() as AddressInfo).port}`;
    const command = template.map((word) =>
      word.replace(/%\((addr|python)\)s/g, (_, name) => (name === 'addr' ? address : interpreter)),
    );
    const program = new ChildProgram({ command, cwd, env: { ...PYTHON_ENV, ...env } }, context);
    const accepted = new Promise<Socket>((resolve) => server.once('connection', resolve));
    const first = await within(startTimeout, Promise.race([accepted, program.ended]));
    if (typeof first === 'object') return { socket: first, program };

    await program.stop();
    const advice =
      first === undefined
        ? `the simulator did not connect within ${startTimeout} s. See that it connects to %(addr)s, or raise "startTimeout".`
        : 'the simulator ended before it connected. Mend the simulator, or how it is started.';
    const path = [options.python ? 'python' : 'command'];
    throw new InputError({ path, message: `${advice} ${await program.ended}` });
  } finally {
    server.close();
  }
}

/** A refusal is retried, since the simulator may have been started a moment ago. */
async function dial({ host, port }: Address, timeout: number): Promise<Socket> {
  const deadline = performance.now() + timeout * 1000;
  for (;;) {
    const socket = connect({ host, port, noDelay: true });
    const outcome = await within(timeout, once(socket, 'connect').catch(messageOf));
    if (Array.isArray(outcome)) return socket;
    socket.destroy();
    if (performance.now() > deadline) {
      const cause = `nothing took the connection within ${timeout} s (${outcome ?? 'no answer'}).`;
      const remedy = 'Start the simulator with --remote and this address; it serves one run or check.';
      throw new InputError({ path: ['connect'], message: `${cause} ${remedy}` });
    }
    await sleep(RETRY_MS);
  }
}
