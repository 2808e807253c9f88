import { Packr } from 'msgpackr';
import { copyValue } from '../values/value.js';
import type { Frame, FrameEvent, Report } from './frame.js';

// Plain MessagePack. Without `variableMapSize`, an object of more than 65,535 fields would be refused.
export const packr = new Packr({ useRecords: false, variableMapSize: true, mapsAsObjects: true });

/**
 * A frame is 64-bit floats: a header, and four for each event. Only a report, and values that are no numbers,
 * follow in MessagePack, which costs several times as much.
 */
const HEADER_WORDS = 7;
const EVENT_WORDS = 4;
const WORD_BYTES = 8;

let words = new Float64Array(1024);
let bytes = new Uint8Array(words.buffer);

function makeRoom(size: number): void {
  if (size <= bytes.length) return;
  words = new Float64Array(Math.ceil((2 * size) / WORD_BYTES));
  bytes = new Uint8Array(words.buffer);
}

/** The bytes are valid until the next frame is encoded or decoded. */
export function encodeFrame({ epoch, promise, first, events, passed, watching, report }: Frame): Uint8Array {
  const size = (HEADER_WORDS + EVENT_WORDS * events.length) * WORD_BYTES;
  makeRoom(size);
  words[0] = epoch;
  words[1] = promise.tick;
  words[2] = promise.microstep;
  words[3] = first;
  words[4] = passed;
  words[5] = watching ? 1 : 0;
  words[6] = events.length;
  let others: unknown[] | undefined;
  for (let index = 0, at = HEADER_WORDS; index < events.length; index++, at += EVENT_WORDS) {
    const event = events[index];
    const value = event[3];
    const isNumber = typeof value === 'number';
    words[at] = isNumber ? event[0] : -1 - event[0];
    words[at + 1] = event[1];
    words[at + 2] = event[2];
    words[at + 3] = isNumber ? value : 0;
    if (isNumber) continue;
    others ??= [];
    others.push(value);
  }
  if (!report && !others) return bytes.subarray(0, size);
  const wireReport = report && [
    report.quiet.tick,
    report.quiet.microstep,
    report.lookahead,
    report.sent,
    report.received,
  ];
  return Buffer.concat([bytes.subarray(0, size), packr.pack([wireReport ?? null, others ?? []])]);
}

/** Undefined for bytes that are no frame. */
export function decodeFrame(message: Uint8Array): Frame | undefined {
  try {
    return decode(message);
  } catch {
    return undefined;
  }
}

function decode(message: Uint8Array): Frame {
  makeRoom(message.length);
  bytes.set(message);
  const length = count(words[6]);
  const size = (HEADER_WORDS + EVENT_WORDS * length) * WORD_BYTES;
  if (size > message.length) malformed();
  const rest = size < message.length ? list(packr.unpack(message.subarray(size))) : undefined;
  const others = rest && list(rest[1]);
  const events: FrameEvent[] = [];
  let taken = 0;
  for (let at = HEADER_WORDS; events.length < length; at += EVENT_WORDS) {
    const isNumber = words[at] >= 0;
    if (!Number.isInteger(words[at + 1]) || (!isNumber && taken >= (others?.length ?? 0))) malformed();
    const value = isNumber ? words[at + 3] : others?.[taken++];
    events.push([
      count(isNumber ? words[at] : -1 - words[at]),
      words[at + 1],
      count(words[at + 2]),
      // Decoded bytes are Buffers that point into the socket's memory. A model must not see the difference.
      value === undefined ? undefined : copyValue(value),
    ]);
  }
  return {
    epoch: count(words[0]),
    promise: { tick: tick(words[1]), microstep: count(words[2]) },
    first: count(words[3]),
    events,
    passed: count(words[4]),
    watching: words[5] === 1,
    report: rest && rest[0] !== null ? reportOf(list(rest[0])) : undefined,
  };
}

function malformed(): never {
  throw new TypeError('malformed');
}

function list(value: unknown): unknown[] {
  return Array.isArray(value) ? value : malformed();
}

/** As a small integer where it is one, or every tag that it touches would be boxed. */
function count(value: unknown): number {
  const small = (value as number) | 0;
  if (small === value && small >= 0) return small;
  return Number.isSafeInteger(value) && (value as number) >= 0 ? (value as number) : malformed();
}

function tick(value: unknown): number {
  return typeof value === 'number' && Math.floor(value) === value ? value : malformed();
}

function reportOf([quiet, microstep, lookahead, sent, received]: unknown[]): Report {
  return {
    quiet: { tick: tick(quiet), microstep: count(microstep) },
    lookahead: tick(lookahead),
    sent: list(sent).map(count),
    received: list(received).map(count),
  };
}
