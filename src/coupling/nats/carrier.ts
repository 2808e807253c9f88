import type { NatsConnection } from 'nats';
import type { Carrier, CarrierCounts, CarrierListener } from '../carrier.js';
import type { Frame } from '../frame.js';
import { decodeFrame, encodeFrame } from '../frame-codec.js';
import { HEADER_BYTES, ReliableLink, senderOf } from './reliable-link.js';

const TICK_MS = 50;

/** One agent's channels over core NATS: a subject to listen on, and a reliable link per neighbour. */
export class NatsCarrier implements Carrier {
  readonly counts: CarrierCounts = { frames: 0, acknowledgements: 0, resent: 0 };
  readonly frameMs = 0.1;
  private readonly links = new Map<number, ReliableLink>();
  private readonly early: Buffer[] = [];
  private subjects: readonly (string | undefined)[] = [];
  private listener?: CarrierListener;
  private clock?: NodeJS.Timeout;

  private constructor(
    private readonly connection: NatsConnection,
    private readonly self: number,
  ) {}

  /** Resolves once the server knows the subscription. What arrives before `start` is kept. */
  static async listen(connection: NatsConnection, self: number, subject: string): Promise<NatsCarrier> {
    const carrier = new NatsCarrier(connection, self);
    connection.subscribe(subject, {
      callback: (error, { data }) => {
        if (error) carrier.listener?.onError(error);
        else carrier.receive(Buffer.from(data.buffer, data.byteOffset, data.length));
      },
    });
    await connection.flush();
    return carrier;
  }

  route(subjects: readonly (string | undefined)[]): void {
    this.subjects = subjects;
    for (const agent of this.links.keys()) if (subjects[agent] === undefined) this.links.delete(agent);
  }

  start(listener: CarrierListener): void {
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
      return;
    }
    const sender = packet.length >= HEADER_BYTES ? senderOf(packet) : undefined;
    // A sender with no subject has gone, or has joined before this agent has heard of it. That one resends.
    if (sender !== undefined && this.subjects[sender] === undefined) return;
    try {
      if (sender === undefined || !this.link(sender).receive(packet)) listener.onMalformed();
      listener.onActivity();
    } catch (error) {
      listener.onError(error);
    }
  }

  private link(agent: number): ReliableLink {
    let link = this.links.get(agent);
    if (!link) {
      link = new ReliableLink({
        self: this.self,
        counts: this.counts,
        maxPacketBytes: this.connection.info?.max_payload ?? 2 ** 20,
        transmit: (packet) => this.connection.publish(this.subjects[agent] as string, packet),
        deliver: (message) => {
          const frame = decodeFrame(message);
          return frame !== undefined && this.listener?.onFrame(agent, frame) === true;
        },
      });
      this.links.set(agent, link);
    }
    return link;
  }
}
