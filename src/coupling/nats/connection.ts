import {
  type ConnectionOptions,
  connect,
  credsAuthenticator,
  ErrorCode,
  type NatsConnection,
  type NatsError,
} from 'nats';
import { InputError, messageOf } from '../../values/errors.js';
import { type NatsSettings, showServers, withFilesRead } from './settings.js';
import { inboxPrefix } from './subjects.js';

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
    ...securityOf(withFilesRead(settings)),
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

/** The fields of `CONNECT` that prove who this is, from the contents of a `.creds` file. */
export function sign(credentials: string, nonce: string | undefined): object {
  return { ...credsAuthenticator(Buffer.from(credentials))(nonce) };
}

function securityOf({ user, password, token, credentials, tls }: NatsSettings): ConnectionOptions {
  const given = (fields: object): object =>
    Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  return given({
    user,
    pass: password,
    token,
    authenticator: credentials && credsAuthenticator(Buffer.from(credentials)),
    tls: tls && given(tls),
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
