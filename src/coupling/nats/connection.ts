import { readFileSync } from 'node:fs';
import {
  type ConnectionOptions,
  connect,
  credsAuthenticator,
  ErrorCode,
  type NatsConnection,
  type NatsError,
} from 'nats';
import { InputError, messageOf } from '../../values/errors.js';
import { inboxPrefix } from './subjects.js';

/** It holds secrets. It goes to hosts over their pipe, and never into a log, a file or a command line. */
export interface NatsSettings {
  /** Without a user or password, so that they can be shown. */
  readonly servers: readonly string[];
  readonly user?: string;
  readonly password?: string;
  readonly token?: string;
  /** The path of a `.creds` file. */
  readonly credentials?: string;
  /** Paths of PEM files. If present, the connection must be encrypted. */
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string };
}

export function showServers({ servers }: NatsSettings): string {
  return `NATS at ${servers.join(', ')}`;
}

/**
 * Fails at once if no server answers; a refusal is an `InputError`. Once connected, it reconnects for as
 * long as it is open.
 */
export async function connectNats(
  settings: NatsSettings,
  run: string,
  name: string,
): Promise<NatsConnection> {
  const options: ConnectionOptions = {
    ...securityOf(settings),
    servers: [...settings.servers],
    name,
    inboxPrefix: inboxPrefix(run),
    noEcho: true,
    timeout: 10_000,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 250,
    reconnectJitterTLS: 100,
  };
  try {
    return await connect(options);
  } catch (error) {
    throw explain(error as NatsError, settings);
  }
}

function securityOf({ user, password, token, credentials, tls }: NatsSettings): ConnectionOptions {
  const read = (path: string | undefined): string | undefined => {
    try {
      return path === undefined ? undefined : readFileSync(path, 'utf8');
    } catch (error) {
      throw new InputError({
        file: path,
        message: `cannot be read (${(error as NodeJS.ErrnoException).code}). Check the NATS settings.`,
      });
    }
  };
  const creds = read(credentials);
  if (creds !== undefined && !/JWT-+\s+\S+[\s\S]*SEED-+\s+S/.test(creds)) {
    throw new InputError({
      file: credentials,
      message: "is no NATS credentials file: it needs a user's JWT and seed.",
    });
  }
  const given = (fields: object): object =>
    Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  return given({
    user,
    pass: password,
    token,
    authenticator: creds === undefined ? undefined : credsAuthenticator(Buffer.from(creds)),
    tls: tls && given({ ca: read(tls.ca), cert: read(tls.cert), key: read(tls.key) }),
  });
}

function explain(error: NatsError, settings: NatsSettings): Error {
  const server = showServers(settings);
  const cause = messageOf(error.chainedError ?? error).trim();
  if (error.code === ErrorCode.AuthorizationViolation || error.code === ErrorCode.AuthenticationExpired) {
    return new InputError(
      `${server} refused the credentials (${cause}). Check the user and password, token or credentials file.`,
    );
  }
  if (error.code === ErrorCode.ServerOptionNotAvailable) {
    return new InputError(`${server} does not offer TLS. Turn it on there, or remove "tls".`);
  }
  if (/certificate|SSL|TLS/i.test(cause)) {
    return new InputError(
      `TLS with ${server} failed (${cause}). Check "tls": the server's CA, and this machine's cert and key.`,
    );
  }
  const mayWantCertificate = error.code === ErrorCode.Timeout && settings.tls !== undefined;
  const remedy = mayWantCertificate
    ? 'A server that does not accept this machine\'s certificate hangs up without a word: check "cert" and "key".'
    : 'Check the address and that nats-server is running there.';
  return new Error(`cannot connect to ${server} (${cause}). ${remedy}`);
}
