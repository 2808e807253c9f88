import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { connect, isIP, type Socket } from 'node:net';
import { messageOf } from '../../values/errors.js';
import { LineParser } from './line-parser.js';
import type { NatsSettings } from './settings.js';

const DEFAULT_PORT = 4222;
const HANDSHAKE_MS = 10_000;
const KEEP_ALIVE_MS = 10_000;
const READ_BYTES = 64 * 1024;

/** The fields of the server's `INFO` that matter here. */
export interface ServerInfo {
  readonly max_payload?: number;
  readonly connect_urls?: readonly string[];
  readonly tls_required?: boolean;
  readonly tls_available?: boolean;
  readonly nonce?: string;
}

export interface SessionOwner {
  /** With its files read. */
  readonly settings: NatsSettings;
  readonly subject: string;
  onMessage(payload: Buffer): void;
  /** All that one read from the socket has brought has been passed on. */
  onRead(): void;
  onInfo(info: ServerInfo): void;
  /** The server has refused a subject. */
  onRefusal(error: Error): void;
}

/** A URL writes an IPv6 address in brackets, which sockets and certificates do not take. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

/** One connection to one NATS server, with one subscription. */
export class Session {
  /** Resolves once the server knows the subscription. */
  readonly opened: Promise<void>;
  /** Resolves with the cause. */
  readonly ended: Promise<Error>;
  private end!: (cause: Error) => void;
  private socket: Socket;
  /** Of a socket that is not encrypted, where the system has such a thing. */
  private descriptor = -1;
  private greet?: (info: ServerInfo) => void;
  private readonly pongs: (() => void)[] = [];
  private readonly parser: LineParser;

  /** @param name The host that a certificate must be for, if the server is given by its address. */
  constructor(
    server: URL,
    name: string,
    private readonly owner: SessionOwner,
  ) {
    this.parser = new LineParser({
      onMessage: (payload) => owner.onMessage(payload),
      onLine: (line) => this.hear(line),
    });
    this.ended = new Promise((resolve) => {
      this.end = resolve;
    });
    const host = hostOf(server);
    const buffer = Buffer.allocUnsafe(READ_BYTES);
    this.socket = this.watch(
      connect({
        host,
        port: Number(server.port || DEFAULT_PORT),
        noDelay: true,
        keepAlive: true,
        keepAliveInitialDelay: KEEP_ALIVE_MS,
        onread: { buffer, callback: (length) => this.read(buffer, length) },
      }),
    );
    const timer = setTimeout(() => this.end(new Error('it does not answer')), HANDSHAKE_MS);
    const failure = this.ended.then((cause) => {
      this.socket.destroy();
      for (const pong of this.pongs.splice(0)) pong();
      throw cause;
    });
    this.opened = Promise.race([failure, this.shakeHands(isIP(host) ? name : host)]).finally(() =>
      clearTimeout(timer),
    );
  }

  /** The caller may reuse the bytes. Node's streams would more than double the time of a small write. */
  write(bytes: Buffer, length: number): void {
    let done = 0;
    try {
      if (this.descriptor >= 0 && this.socket.writableLength === 0 && !this.socket.destroyed)
        done = writeSync(this.descriptor, bytes, 0, length);
    } catch {
      // It is full or broken, and the stream deals with both.
    }
    if (done < length) this.socket.write(Buffer.from(bytes.subarray(done, length)));
  }

  /** Resolves after a round trip, or when the connection is lost. */
  ping(): Promise<void> {
    if (this.socket.destroyed) return Promise.resolve();
    this.socket.write('PING\r\n');
    return new Promise((resolve) => this.pongs.push(resolve));
  }

  close(): void {
    this.end(new Error('it was closed'));
  }

  private async shakeHands(host: string): Promise<void> {
    const { settings, subject } = this.owner;
    const info = await new Promise<ServerInfo>((resolve) => {
      this.greet = resolve;
    });
    if (settings.tls || info.tls_required || info.tls_available) {
      const { connect: secure } = await import('node:tls');
      const servername = isIP(host) ? undefined : host;
      this.socket = this.watch(secure({ socket: this.socket, host, servername, ...settings.tls }));
      this.socket.on('data', (chunk: Buffer) => this.read(chunk, chunk.length));
      await once(this.socket, 'secureConnect');
    } else {
      this.descriptor = (this.socket as { _handle?: { fd?: number } })._handle?.fd ?? -1;
    }
    const { user, password: pass, token: auth_token, credentials } = settings;
    const signed = credentials && (await import('./connection.js')).sign(credentials, info.nonce);
    const options = {
      protocol: 1,
      verbose: false,
      echo: false,
      name: subject,
      user,
      pass,
      auth_token,
      ...signed,
    };
    this.socket.write(`CONNECT ${JSON.stringify(options)}\r\nSUB ${subject} 1\r\n`);
    await this.ping();
  }

  private watch(socket: Socket): Socket {
    return socket.on('error', this.end).on('close', () => this.end(new Error('it hung up')));
  }

  private read(bytes: Buffer, length: number): true {
    try {
      this.parser.push(bytes, length);
    } catch (error) {
      this.end(new Error(`it does not speak NATS: ${messageOf(error)}`));
    }
    this.owner.onRead();
    return true;
  }

  private hear(line: string): void {
    if (line === 'PING') this.socket.write('PONG\r\n');
    else if (line === 'PONG') this.pongs.shift()?.();
    else if (line.startsWith('INFO ')) {
      const info: ServerInfo = JSON.parse(line.slice('INFO '.length));
      this.owner.onInfo(info);
      this.greet?.(info);
    } else if (/^-ERR.*Permissions Violation/i.test(line)) this.owner.onRefusal(new Error(line.slice(5)));
    else if (line.startsWith('-ERR')) this.end(new Error(line.slice(5)));
  }
}
