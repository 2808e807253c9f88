import { Packr } from 'msgpackr';
import type { Tag } from '../values/tag.js';
import { copyValue, type Value } from '../values/value.js';
import type { Frame } from './frame.js';

type WireTag = [tick: number, microstep: number];
type WireReport = [quiet: WireTag, lookahead: number, sent: number[], received: number[]];
type WireFrame = [
  promise: WireTag,
  events: [number, number, number, Value][],
  marks: WireTag[],
  passed: number,
  watching: boolean,
  report: WireReport | null,
];

// Plain MessagePack. Without `variableMapSize`, an object of more than 65,535 fields would be refused.
const packr = new Packr({ useRecords: false, variableMapSize: true, mapsAsObjects: true });

const toWire = (tag: Tag): WireTag => [tag.tick, tag.microstep];
const fromWire = ([tick, microstep]: WireTag): Tag => ({ tick, microstep });

export function encodeFrame({ promise, events, marks, passed, watching, report }: Frame): Uint8Array {
  const wireReport = report && [toWire(report.quiet), report.lookahead, report.sent, report.received];
  return packr.pack([toWire(promise), events, marks.map(toWire), passed, watching, wireReport ?? null]);
}

export function decodeFrame(bytes: Uint8Array): Frame {
  const [promise, events, marks, passed, watching, report] = packr.unpack(bytes) as WireFrame;
  for (const event of events) {
    // Decoded bytes are Buffers that point into the socket's memory. A model must not see the difference.
    if (typeof event[3] === 'object') event[3] = copyValue(event[3]);
  }
  return {
    promise: fromWire(promise),
    events,
    marks: marks.map(fromWire),
    passed,
    watching,
    report: report
      ? { quiet: fromWire(report[0]), lookahead: report[1], sent: report[2], received: report[3] }
      : undefined,
  };
}
