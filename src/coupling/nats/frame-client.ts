import { setTimeout as delay } from 'node:timers/promises';
import { messageOf } from '../../values/errors.js';
import { hostOf, type ServerInfo, Session, type SessionOwner } from './session.js';
import { type NatsSettings, showServers, withFilesRead } from './settings.js';

const RETRY_MS = 250;
const BATCH_BYTES = 64 * 1024;
/** For `PUB`, the size and two line ends. */
const FRAMING_BYTES = 24;

export type ClientListener = Pick<SessionOwner, 'onMessage' | 'onRead' | 'onRefusal'>;

/**
 * The least of a NATS client, for frames alone: one subscription, and publishing that drops what it cannot
 * send. Between messages a host's caches go cold, so the length of the code path sets the latency: a token
 * went round eight bare processes about seven times as fast on plain sockets as with the `nats` package.
 */
export class FrameClient {
  maxPayload = 2 ** 20;
  private readonly settings: NatsSettings;
  private readonly servers: URL[];
  private discovered: URL[] = [];
  private session: Session | undefined = undefined;
  private isClosed = false;
  private batch = Buffer.allocUnsafe(BATCH_BYTES);
  private length = 0;

  constructor(
    settings: NatsSettings,
    private readonly subject: string,
    private readonly listener: ClientListener,
  ) {
    this.settings = withFilesRead(settings);
    this.servers = settings.servers.map(urlOf);
  }

  /** Tries the servers in turn for so many seconds. Once connected, it reconnects for as long as it is open. */
  async connect(patience: number): Promise<void> {
    const { settings, subject, listener } = this;
    const owner = { ...listener, settings, subject, onInfo: (info: ServerInfo) => this.learn(info) };
    const deadline = performance.now() + patience * 1000;
    for (let attempt = 0; !this.isClosed; attempt++) {
      const known = [...this.servers, ...this.discovered];
      const server = known[attempt % known.length];
      const name = hostOf(this.servers.includes(server) ? server : known[0]);
      const session = new Session(server, name, owner);
      try {
        await session.opened;
        this.adopt(session);
        return;
      } catch (error) {
        session.close();
        if (performance.now() > deadline)
          throw new Error(`cannot connect to ${showServers(settings)} (${messageOf(error)}).`);
      }
      if ((attempt + 1) % known.length === 0) await delay(RETRY_MS);
    }
  }

  /** It goes out at the next `flush`. */
  publish(subject: string, payload: Uint8Array): void {
    const most = subject.length + payload.length + FRAMING_BYTES;
    if (this.length + most > this.batch.length) this.flush();
    if (most > this.batch.length) this.batch = Buffer.allocUnsafe(most);
    const { batch } = this;
    const at = this.length + batch.write(`PUB ${subject} ${payload.length}\r\n`, this.length, 'latin1');
    batch.set(payload, at);
    this.length = at + payload.length + 2;
    batch[this.length - 2] = 13;
    batch[this.length - 1] = 10;
  }

  flush(): void {
    if (this.length > 0) this.session?.write(this.batch, this.length);
    this.length = 0;
  }

  /** A round trip to the server, if there is one at the moment. */
  async ping(): Promise<void> {
    this.flush();
    await this.session?.ping();
  }

  close(): void {
    this.isClosed = true;
    this.session?.close();
  }

  private adopt(session: Session): void {
    this.session = session;
    if (this.isClosed) session.close();
    void session.ended.then(async () => {
      this.session = undefined;
      if (!this.isClosed) await delay(RETRY_MS);
      await this.connect(Infinity);
    });
  }

  private learn({ max_payload, connect_urls }: ServerInfo): void {
    this.maxPayload = max_payload ?? this.maxPayload;
    this.discovered = connect_urls?.map(urlOf) ?? this.discovered;
  }
}

function urlOf(server: string): URL {
  return new URL(server.includes('://') ? server : `nats://${server}`);
}
