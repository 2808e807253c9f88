import { connect, type NatsConnection } from 'nats';
import { InputError, messageOf } from '../values/errors.js';

export interface NatsSettings {
  readonly servers: readonly string[];
}

/** The servers as they may be shown: without a user or password. */
export function showServers({ servers }: NatsSettings): string {
  return servers.map((url) => url.replace(/[^/]*@/, '')).join(', ');
}

/** Fails at once if no server answers. Once connected, it reconnects for as long as it is open. */
export async function connectNats(settings: NatsSettings, name: string): Promise<NatsConnection> {
  if (
    !settings.servers.every(
      (url) => URL.canParse(url.includes('://') ? url : `nats://${url}`) && /\w/.test(url),
    )
  ) {
    throw new InputError(`"${showServers(settings)}" is no NATS address. Write it as nats://host:port.`);
  }
  try {
    return await connect({
      servers: [...settings.servers],
      name,
      noEcho: true,
      timeout: 10_000,
      maxReconnectAttempts: -1,
      reconnectTimeWait: 250,
    });
  } catch (cause) {
    const message = `cannot connect to NATS at ${showServers(settings)} (${messageOf(cause)}).`;
    throw new Error(`${message} Check the address and that nats-server is running there.`, { cause });
  }
}
