import { messageOf } from '../../values/errors.js';
import { Host } from './host.js';
import type { Command, Notice } from './protocol.js';

/** Makes this thread a host. Returns what takes its supervisor's commands, which it obeys one after another. */
export function serve(notify: (notice: Notice) => void): (command: Command) => void {
  let host: Host | undefined;
  let work: Promise<void> = Promise.resolve();

  const fail = (error: unknown): void => {
    if (host) host.fail(error);
    else notify({ type: 'failed', failure: { message: messageOf(error) }, isDeath: false });
  };
  const enqueue = (step: () => Promise<void> | void): void => {
    work = work.then(step).catch(fail);
  };
  process.on('uncaughtException', fail);

  return (command) => {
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
        void host?.interrupt();
        enqueue(() => host?.shutDown());
        return enqueue(() => notify({ type: 'stopped' }));
    }
  };
}
