import type { Tick, Timeline } from 'consort/adapter';

const UDP_HEADER = 8;
const IPV4_HEADER = 20;
const PPP_HEADER = 2;
const MTU = 1500;

/** The bytes on the wire of each packet of one UDP message. Over the MTU, IPv4 cuts it into fragments. */
export function packetSizes(payload: number): number[] {
  const room = MTU - IPV4_HEADER;
  const sizes: number[] = [];
  for (let left = UDP_HEADER + payload; left > 0; left -= room) {
    sizes.push(PPP_HEADER + IPV4_HEADER + Math.min(left, room));
  }
  return sizes;
}

/**
 * How long a packet occupies a link, to the nearest tick. The seconds are first cut to 64 binary places, as in
 * ns-3, so that the two also agree on times that lie half-way between ticks.
 */
export function transmissionTime(bytes: number, bitsPerSecond: number, timeline: Timeline): Tick {
  const seconds = (BigInt(8 * bytes) << 64n) / BigInt(bitsPerSecond);
  return Number((seconds * BigInt(timeline.ticksPerSecond) + (1n << 63n)) >> 64n);
}
