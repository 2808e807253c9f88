import type { Carrier, CarrierCounts, CarrierListener } from '../carrier.js';
import type { Frame } from '../frame.js';
import { decodeFrame, encodeFrame } from '../frame-codec.js';
import { FrameClient } from './frame-client.js';
import { HEADER_BYTES, ReliableLink, senderOf } from './reliable-link.js';
import type { NatsSettings } from './settings.js';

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
  private refusal?: Error;
  private readonly client: FrameClient;

  constructor(
    settings: NatsSettings,
    private readonly self: number,
    subject: string,
  ) {
    this.client = new FrameClient(settings, subject, {
      onMessage: (packet) => this.receive(packet),
      onRead: () => {
        this.listener?.onLastFrame();
        this.client.flush();
      },
      onRefusal: (error) => {
        this.refusal = error;
        this.listener?.onError(error);
      },
    });
  }

  /** Resolves once the server knows the subscription. What arrives before `start` is kept. */
  listen(patience: number): Promise<void> {
    return this.client.connect(patience);
  }

  route(subjects: readonly (string | undefined)[]): void {
    this.subjects = subjects;
    for (const agent of this.links.keys()) if (subjects[agent] === undefined) this.links.delete(agent);
  }

  start(listener: CarrierListener): void {
    this.listener = listener;
    this.clock = setInterval(() => {
      for (const link of this.links.values()) link.tick();
      this.client.flush();
    }, TICK_MS);
    if (this.refusal) listener.onError(this.refusal);
    for (const packet of this.early.splice(0)) this.receive(packet);
  }

  canSend(agent: number): boolean {
    return this.link(agent).isWritable;
  }

  send(agent: number, frame: Frame): void {
    this.link(agent).send(encodeFrame(frame));
  }

  dispatch(): void {
    this.client.flush();
  }

  synchronize(): Promise<void> {
    return this.client.ping();
  }

  async close(): Promise<void> {
    clearInterval(this.clock);
    this.listener = undefined;
    this.client.close();
  }

  private receive(packet: Buffer): void {
    const { listener } = this;
    if (!listener) {
      this.early.push(Buffer.from(packet));
      return;
    }
    const sender = packet.length >= HEADER_BYTES ? senderOf(packet) : undefined;
    // A sender with no subject has gone, or has joined before this agent has heard of it. That one resends.
    if (sender !== undefined && this.subjects[sender] === undefined) return;
    try {
      if (sender === undefined || !this.link(sender).receive(packet)) listener.onMalformed();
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
        maxPacketBytes: this.client.maxPayload,
        transmit: (packet) => this.client.publish(this.subjects[agent] as string, packet),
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
