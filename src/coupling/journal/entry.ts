import type { Tag } from '../../values/tag.js';
import { packr } from '../frame-codec.js';

/** All that a channel has carried so far, in short. */
export interface Checkpoint {
  readonly events: number;
  /** A CRC-32 over those events, which does not depend on how they were cut into frames. */
  readonly digest: number;
  readonly lastArrival: Tag;
  readonly promise: Tag;
}

/** One message of the journal: a frame, or a part of one that is too large for a message. */
export interface Entry {
  /** With the last part it includes the frame; with the others it does not. */
  readonly checkpoint: Checkpoint;
  readonly part: number;
  readonly isLast: boolean;
  readonly bytes: Uint8Array;
}

/** More than the other fields and the NATS headers can take. */
export const ENTRY_OVERHEAD = 512;

export function encodeEntry({ checkpoint, part, isLast, bytes }: Entry): Uint8Array {
  const { events, digest, lastArrival, promise } = checkpoint;
  return packr.pack([
    bytes,
    part,
    isLast,
    events,
    digest,
    lastArrival.tick,
    lastArrival.microstep,
    promise.tick,
    promise.microstep,
  ]);
}

/** Undefined for bytes that are no entry. */
export function decodeEntry(message: Uint8Array): Entry | undefined {
  try {
    const [bytes, part, isLast, ...numbers] = packr.unpack(message);
    if (
      !(bytes instanceof Uint8Array) ||
      numbers.length !== 6 ||
      !numbers.every((field: unknown) => typeof field === 'number')
    )
      return undefined;
    const tag = (at: number): Tag => ({ tick: numbers[at], microstep: numbers[at + 1] });
    return {
      checkpoint: { events: numbers[0], digest: numbers[1], lastArrival: tag(2), promise: tag(4) },
      part,
      isLast,
      bytes,
    };
  } catch {
    return undefined;
  }
}
