import { randomUUID } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { BEFORE_ALL, isBefore, latest } from '../../values/tag.js';
import type { CarrierCounts } from '../carrier.js';
import type { Frame } from '../frame.js';
import { encodeFrame, packr } from '../frame-codec.js';
import { type Checkpoint, decodeEntry, ENTRY_OVERHEAD, encodeEntry } from './entry.js';
import type { Journal } from './stream.js';

const EMPTY: Checkpoint = { events: 0, digest: 0, lastArrival: BEFORE_ALL, promise: BEFORE_ALL };

export interface WriterOwner {
  readonly counts: CarrierCounts;
  onWritable(): void;
  onError(error: unknown): void;
}

/**
 * Appends one channel's frames to the journal, one at a time so that they stay in order. Events that an
 * earlier life of the agent has sent are not sent again, but checked against what was.
 */
export class JournalWriter {
  isWritable = false;
  knowsPast = false;
  /** Settles when all that has been sent is stored, or cannot be. */
  stored: Promise<void>;
  private readonly id = randomUUID();
  private written = 0;
  private past = EMPTY;
  private own = EMPTY;

  constructor(
    private readonly journal: Journal,
    private readonly subject: string,
    private readonly owner: WriterOwner,
  ) {
    this.stored = Promise.resolve();
    this.enqueue(async () => {
      const last = await journal.lastOn(subject);
      this.past = (last && decodeEntry(last)?.checkpoint) ?? EMPTY;
      this.knowsPast = true;
    });
  }

  /** Throws if the frame contradicts the past. */
  send(frame: Frame): void {
    const { past } = this;
    const before = this.checkpoint;
    let { events, digest, lastArrival } = this.own;
    for (const event of frame.events) {
      const arrival = { tick: event[1], microstep: event[2] };
      if (events >= past.events && isBefore(arrival, past.promise))
        throw divergence('sent an event that it had not');
      digest = crc32(packr.pack(event), digest);
      lastArrival = latest(lastArrival, arrival);
      if (++events === past.events && digest !== past.digest)
        throw divergence('sent other values than before');
    }
    if (events < past.events && isBefore(past.lastArrival, frame.promise))
      throw divergence('left out events that it had sent');
    this.own = { events, digest, lastArrival, promise: latest(frame.promise, past.promise) };

    const { checkpoint } = this;
    const fresh = frame.events.slice(Math.max(0, past.events - frame.first));
    const bytes = encodeFrame({
      ...frame,
      promise: checkpoint.promise,
      first: checkpoint.events - fresh.length,
      events: fresh,
    });
    const room = (this.journal.connection.info?.max_payload ?? 2 ** 20) - ENTRY_OVERHEAD;
    this.owner.counts.frames++;
    for (let part = 0; part * room < bytes.length; part++) {
      const isLast = (part + 1) * room >= bytes.length;
      const body = bytes.subarray(part * room, (part + 1) * room);
      this.append(encodeEntry({ checkpoint: isLast ? checkpoint : before, part, isLast, bytes: body }));
    }
  }

  /** What the journal holds once all that has been sent is stored. */
  private get checkpoint(): Checkpoint {
    return this.own.events < this.past.events ? this.past : this.own;
  }

  /** The id lets the server discard a copy whose first was stored after all. */
  private append(message: Uint8Array): void {
    const msgID = `${this.id}-${this.written++}`;
    let attempts = 0;
    this.enqueue(() =>
      this.journal.retry(() => {
        if (attempts++ > 0) this.owner.counts.resent++;
        return this.journal.client.publish(this.subject, message, { msgID });
      }),
    );
  }

  private enqueue(step: () => Promise<unknown>): void {
    this.isWritable = false;
    const done = this.stored.then(step).then(() => {
      if (this.stored !== done) return;
      this.isWritable = true;
      this.owner.onWritable();
    });
    this.stored = done;
    done.catch((error) => this.owner.onError(error));
  }
}

function divergence(what: string): Error {
  return new Error(
    `its replay ${what}. Recovery needs a model that depends only on its inputs and seed, and whose files ` +
      'have not changed since the run began.',
  );
}
