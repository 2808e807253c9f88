import { Packr } from 'msgpackr';
import type { Tag } from '../values/tag.js';
import { copyValue } from '../values/value.js';
import type { Frame, FrameEvent, Report } from './frame.js';

// Plain MessagePack. Without `variableMapSize`, an object of more than 65,535 fields would be refused.
export const packr = new Packr({ useRecords: false, variableMapSize: true, mapsAsObjects: true });

const toWire = (tag: Tag): unknown[] => [tag.tick, tag.microstep];

export function encodeFrame({ epoch, promise, first, events, passed, watching, report }: Frame): Uint8Array {
  const wireReport = report && [toWire(report.quiet), report.lookahead, report.sent, report.received];
  return packr.pack([epoch, toWire(promise), first, events, passed, watching, wireReport ?? null]);
}

/** Undefined for bytes that are no frame. The checks are written out because every frame passes them. */
export function decodeFrame(bytes: Uint8Array): Frame | undefined {
  try {
    const [epoch, promise, first, events, passed, watching, report] = list(packr.unpack(bytes));
    return {
      epoch: count(epoch),
      promise: tag(promise),
      first: count(first),
      events: list(events).map(event),
      passed: count(passed),
      watching: watching === true,
      report: report === null ? undefined : reportOf(list(report)),
    };
  } catch {
    return undefined;
  }
}

function expect<T>(value: unknown, isSound: boolean): T {
  if (!isSound) throw new TypeError('malformed');
  return value as T;
}

function list(value: unknown): unknown[] {
  return expect(value, Array.isArray(value));
}

function count(value: unknown): number {
  return expect(value, Number.isSafeInteger(value) && (value as number) >= 0);
}

function tick(value: unknown): number {
  return expect(value, typeof value === 'number' && Math.floor(value) === value);
}

function tag(value: unknown): Tag {
  const [first, second] = list(value);
  return { tick: tick(first), microstep: count(second) };
}

function event(wire: unknown): FrameEvent {
  const [coupling, at, microstep, value] = list(wire);
  // Decoded bytes are Buffers that point into the socket's memory. A model must not see the difference.
  return [
    count(coupling),
    expect(at, Number.isInteger(at)),
    count(microstep),
    value === undefined ? undefined : copyValue(value),
  ];
}

function reportOf([quiet, lookahead, sent, received]: unknown[]): Report {
  return {
    quiet: tag(quiet),
    lookahead: tick(lookahead),
    sent: list(sent).map(count),
    received: list(received).map(count),
  };
}
