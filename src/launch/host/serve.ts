import { messageOf } from '../../values/errors.js';
import { Host } from './host.js';
import type { Command, Notice } from './protocol.js';

/** Takes a supervisor's commands, and obeys them one after another. It resolves when this one is done. */
export type Obey = (command: Command) => Promise<void>;

/** Makes this thread a host. */
export function serve(notify: (notice: Notice) => void): Obey {
  let host: Host | undefined;
  let work: Promise<void> = Promise.resolve();

  const fail = (error: unknown): void => {
    if (host) host.fail(error);
    else notify({ type: 'failed', failure: { message: messageOf(error) }, isDeath: false });
  };
  const enqueue = (step: () => Promise<void> | void): Promise<void> => {
    work = work.then(step).catch(fail);
    return work;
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
        void enqueue(() => host?.shutDown());
        return enqueue(() => notify({ type: 'stopped' }));
    }
  };
}
