/** The program of a host process. It takes its supervisor's commands one after another. */

import { messageOf } from '../../values/errors.js';
import { Host } from './host.js';
import { writeOutputAtOnce } from './output.js';
import type { Command, Notice } from './protocol.js';

let host: Host | undefined;
let work: Promise<void> = Promise.resolve();

function notify(notice: Notice): void {
  if (process.connected) process.send?.(notice, () => {});
}

function fail(error: unknown): void {
  if (host) host.fail(error);
  else notify({ type: 'failed', failure: { message: messageOf(error) }, isDeath: false });
}

function enqueue(step: () => Promise<void> | void): void {
  work = work.then(step).catch(fail);
}

function stop(): void {
  void host?.interrupt();
  enqueue(() => host?.shutDown());
  // Messages go in order, so all before this last one are out when it is. Models may have left timers.
  enqueue(async () => {
    if (!process.connected) process.exit(0);
    process.send?.({ type: 'statistics', agents: {} } satisfies Notice, () => process.exit(0));
  });
}

writeOutputAtOnce();
process.on('message', (command: Command) => {
  switch (command.type) {
    case 'open':
      return enqueue(() => {
        host = new Host(command, notify);
        return host.open();
      });
    case 'start':
      return enqueue(() => host?.start(command));
    case 'pace':
      return enqueue(() => host?.setPace(command.pace));
    case 'sound':
      return enqueue(() => host?.sound(command.scenario));
    case 'amend':
      return enqueue(() => host?.amend(command, command.tick));
    case 'complete':
      return enqueue(() => host?.complete());
    case 'stop':
      return stop();
  }
});
process.on('disconnect', stop);
process.on('uncaughtException', fail);
