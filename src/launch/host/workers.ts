import { Worker } from 'node:worker_threads';
import { packagePath } from '../../artifacts/installation.js';
import { sharedMemoryFor } from '../../coupling/shared-memory/carrier.js';
import { type Command, MAIN_THREAD, type Notice } from './protocol.js';
import type { Obey } from './serve.js';

/** Simulators are written for the stack of a main thread. */
const STACK_MB = 8;

/** The threads of a host process, each of them a host, and the memory through which they are coupled. */
export class Workers {
  private readonly workers = new Map<number, Worker>();
  private memory?: SharedArrayBuffer;
  /** Simulators start after the observers, or an early crash would leave no result files. */
  private observersStarted: Promise<void> = Promise.resolve();

  constructor(
    private readonly obey: Obey,
    private readonly notify: (thread: number, notice: Notice) => void,
  ) {}

  pass(thread: number, given: Command): void {
    let command = given;
    if (given.type === 'open' && given.threads) {
      this.memory ??= sharedMemoryFor(given.threads.leaders.length);
      command = { ...given, threads: { ...given.threads, memory: this.memory } };
    }
    if (thread === MAIN_THREAD) {
      const done = this.obey(command);
      if (command.type === 'start') this.observersStarted = done;
      return;
    }
    const worker = this.workers.get(thread) ?? this.start(thread);
    void this.observersStarted.then(() => worker.postMessage(command));
  }

  private start(thread: number): Worker {
    const worker = new Worker(packagePath('dist/src/launch/host/worker.js'), {
      resourceLimits: { stackSizeMb: STACK_MB },
    });
    this.workers.set(thread, worker);
    worker.on('message', (notice: Notice) => this.notify(thread, notice));
    worker.on('error', ({ message }) => this.notify(thread, { type: 'exited', how: `ended (${message})` }));
    worker.on('exit', (code) => this.notify(thread, { type: 'exited', how: `exited with code ${code}` }));
    return worker;
  }
}
