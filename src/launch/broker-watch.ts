import { Events, type NatsConnection } from 'nats';
import { type NatsSettings, showServers } from '../coupling/nats-connection.js';
import type { LogEntry } from './host/protocol.js';
import { type Abort, RunError } from './outcome.js';

/** Reports a lost NATS server, and fails the run if it stays away. Ends when the connection is closed. */
export function watchBroker(
  connection: NatsConnection,
  settings: NatsSettings,
  patienceSeconds: number,
  log: (entry: LogEntry) => void,
  abort: Abort,
): void {
  const server = `NATS at ${showServers(settings)}`;
  const fail = (message: string): void => abort(new RunError('failed', { message }));
  let timer: NodeJS.Timeout | undefined;
  void connection.closed().then((error) => {
    clearTimeout(timer);
    if (error) fail(`${server} closed the connection: ${error.message}`);
  });
  void (async () => {
    for await (const { type } of connection.status()) {
      if (type === Events.Disconnect && !timer) {
        log({ level: 'warn', message: `lost ${server}; reconnecting` });
        const message = `${server} has been unreachable for ${patienceSeconds} s. Check the server and the network.`;
        timer = setTimeout(() => fail(message), patienceSeconds * 1000);
      } else if (type === Events.Reconnect) {
        log({ level: 'info', message: `reconnected to ${server}` });
        clearTimeout(timer);
        timer = undefined;
      }
    }
  })();
}
