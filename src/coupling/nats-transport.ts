import type { NatsConnection } from 'nats';
import type { Frame, Transport } from './frame.js';
import { decodeFrame, encodeFrame } from './frame-codec.js';
import { connectNats, type NatsSettings } from './nats-connection.js';
import { HEADER_BYTES, ReliableLink, senderOf } from './reliable-link.js';

const TICK_MS = 50;

export interface TransportListener {
  onFrame(from: number, frame: Frame): void;
  /** Frames or acknowledgements have come in. */
  onActivity(): void;
  onError(error: unknown): void;
}

export type TransportCounts = ReliableLink['counts'];

/** One agent's channels over core NATS: a subject to listen on, and a reliable link per neighbour. */
export class NatsTransport implements Transport {
  private readonly links = new Map<number, ReliableLink>();
  private readonly early: Buffer[] = [];
  private subjects: readonly string[] = [];
  private listener?: TransportListener;
  private clock?: NodeJS.Timeout;

  private constructor(
    private readonly connection: NatsConnection,
    private readonly self: number,
  ) {}

  /** Resolves once the server knows the subscription. What arrives before `start` is kept. */
  static async listen(settings: NatsSettings, self: number, subject: string): Promise<NatsTransport> {
    const connection = await connectNats(settings, subject);
    const transport = new NatsTransport(connection, self);
    connection.subscribe(subject, {
      callback: (error, message) => {
        if (error) transport.listener?.onError(error);
        else
          transport.receive(Buffer.from(message.data.buffer, message.data.byteOffset, message.data.length));
      },
    });
    await connection.flush();
    return transport;
  }

  /** @param subjects Where each agent of the run listens. */
  start(subjects: readonly string[], listener: TransportListener): void {
    this.subjects = subjects;
    this.listener = listener;
    this.clock = setInterval(() => {
      for (const link of this.links.values()) link.tick();
    }, TICK_MS);
    void this.connection.closed().then((error) => error && listener.onError(error));
    for (const packet of this.early.splice(0)) this.receive(packet);
  }

  canSend(agent: number): boolean {
    return this.link(agent).isWritable;
  }

  send(agent: number, frame: Frame): void {
    this.link(agent).send(encodeFrame(frame));
  }

  get counts(): TransportCounts {
    const total = { frames: 0, acknowledgements: 0, resent: 0 };
    for (const { counts } of this.links.values()) {
      total.frames += counts.frames;
      total.acknowledgements += counts.acknowledgements;
      total.resent += counts.resent;
    }
    return total;
  }

  /** A round trip to the server: all sent has reached it, and all it had for this agent has come in. */
  async synchronize(): Promise<void> {
    await this.connection.flush().catch(() => {});
  }

  async close(): Promise<void> {
    clearInterval(this.clock);
    this.listener = undefined;
    await this.connection.close();
  }

  private receive(packet: Buffer): void {
    const { listener } = this;
    if (!listener) {
      this.early.push(packet);
    } else if (packet.length >= HEADER_BYTES && senderOf(packet) < this.subjects.length) {
      try {
        this.link(senderOf(packet)).receive(packet);
        listener.onActivity();
      } catch (error) {
        listener.onError(error);
      }
    }
  }

  private link(agent: number): ReliableLink {
    let link = this.links.get(agent);
    if (!link) {
      link = new ReliableLink({
        self: this.self,
        maxPacketBytes: this.connection.info?.max_payload ?? 2 ** 20,
        transmit: (packet) => this.connection.publish(this.subjects[agent], packet),
        deliver: (message) => this.listener?.onFrame(agent, decodeFrame(message)),
      });
      this.links.set(agent, link);
    }
    return link;
  }
}
