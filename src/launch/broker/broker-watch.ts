import { setTimeout as delay } from 'node:timers/promises';
import { Events, type NatsConnection } from 'nats';
import { type NatsSettings, showServers } from '../../coupling/nats/settings.js';
import { isInputError } from '../../values/errors.js';
import type { LogEntry } from '../host/protocol.js';
import { type Abort, RunError } from '../outcome.js';

/** Tries until the server answers, or refuses, or this many seconds have passed. */
export async function retryConnecting(
  attempt: () => Promise<NatsConnection>,
  patience: number,
): Promise<NatsConnection> {
  for (const deadline = performance.now() + patience * 1000; ; await delay(250)) {
    try {
      return await attempt();
    } catch (error) {
      if (isInputError(error) || performance.now() > deadline) throw error;
    }
  }
}

/**
 * Reports a lost NATS server, and fails the run if it stays away or forbids a subject. Ends when the
 * connection is closed.
 */
export function watchBroker(
  connection: NatsConnection,
  settings: NatsSettings,
  patienceSeconds: number,
  log: (entry: LogEntry) => void,
  abort: Abort,
): void {
  const server = showServers(settings);
  const fail = (message: string): void => abort(new RunError('failed', { message }));
  let timer: NodeJS.Timeout | undefined;
  void connection.closed().then((error) => {
    clearTimeout(timer);
    if (error) fail(`${server} closed the connection: ${error.message}`);
  });
  void (async () => {
    for await (const { type, permissionContext } of connection.status()) {
      if (permissionContext) {
        const { operation, subject } = permissionContext;
        fail(
          `${server} does not permit this user a ${operation} on ${subject}. Grant it the run's subjects.`,
        );
      } else if (type === Events.Disconnect && !timer) {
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
