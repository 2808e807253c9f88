import type { JsMsg } from 'nats';
import type { Carrier, CarrierCounts, CarrierListener } from '../carrier.js';
import type { Frame } from '../frame.js';
import { decodeFrame } from '../frame-codec.js';
import { decodeEntry } from './entry.js';
import { JournalReader } from './reader.js';
import type { Journal } from './stream.js';
import { JournalWriter } from './writer.js';

/**
 * One agent's channels through the journal. A new process of the agent reads all that its predecessors were
 * sent, so replaying is nothing but running.
 */
export class JournalCarrier implements Carrier {
  readonly counts: CarrierCounts = { frames: 0, acknowledgements: 0, resent: 0 };
  readonly frameMs = 0.3;
  private readonly writers = new Map<number, JournalWriter>();
  /** By sender, the parts of a frame so far. */
  private readonly parts = new Map<number, Uint8Array[]>();
  private listener?: CarrierListener;

  constructor(
    private readonly journal: Journal,
    private readonly self: number,
  ) {}

  /** The journal's subjects are the same on whichever machine an agent is. */
  route(): void {}

  start(listener: CarrierListener): void {
    this.listener = listener;
    const reader = new JournalReader(this.journal, this.journal.subjectOf(this.self, '*'), (message) =>
      this.receive(message),
    );
    const follow = async (): Promise<void> => {
      while (!this.journal.isClosed) {
        await reader.read();
        await listener.whenIdle();
      }
    };
    follow().catch((error) => this.listener?.onError(error));
  }

  canSend(agent: number): boolean {
    return this.writer(agent).isWritable;
  }

  /** A failed agent's last frame is dropped if it has not even learnt its past yet. */
  send(agent: number, frame: Frame): void {
    if (this.writer(agent).knowsPast) this.writer(agent).send(frame);
  }

  async synchronize(): Promise<void> {
    await Promise.allSettled([...this.writers.values()].map(({ stored }) => stored));
    await this.journal.connection.flush().catch(() => {});
  }

  async close(): Promise<void> {
    this.listener = undefined;
    this.journal.isClosed = true;
    await this.journal.connection.close();
  }

  private receive({ subject, data }: JsMsg): void {
    const from = Number(subject.slice(subject.lastIndexOf('.') + 1));
    const entry = decodeEntry(data);
    // A first part also ends the frame that a predecessor of the sender died in.
    const parts = (entry?.part === 0 ? undefined : this.parts.get(from)) ?? [];
    this.parts.delete(from);
    if (entry && !entry.isLast) {
      this.parts.set(from, [...parts, entry.bytes]);
      return;
    }
    const frame =
      entry && decodeFrame(parts.length === 0 ? entry.bytes : Buffer.concat([...parts, entry.bytes]));
    if (!frame || !this.listener?.onFrame(from, frame)) this.listener?.onMalformed();
    this.listener?.onActivity();
  }

  private writer(agent: number): JournalWriter {
    let writer = this.writers.get(agent);
    if (!writer) {
      writer = new JournalWriter(this.journal, this.journal.subjectOf(agent, this.self), {
        counts: this.counts,
        onWritable: () => this.listener?.onActivity(),
        onError: (error) => this.listener?.onError(error),
      });
      this.writers.set(agent, writer);
    }
    return writer;
  }
}
