import { setTimeout as delay } from 'node:timers/promises';
import type { Carrier, CarrierCounts, CarrierListener } from '../carrier.js';
import type { Frame } from '../frame.js';
import { decodeFrame, encodeFrame } from '../frame-codec.js';
import { BELL_BYTES, Bell } from './bell.js';
import { RING_BYTES, Ring } from './ring.js';

const SLEEP_MS = 2;
const LAST_FRAMES_MS = 500;

/** How a thread waits for a frame before it leaves that to its event loop. */
export type Waiting = 'spin' | 'sleep' | 'none';

/** A bell for each thread, then a ring from each to each. Rings that are never used take no real memory. */
export function sharedMemoryFor(threads: number): SharedArrayBuffer {
  return new SharedArrayBuffer(threads * BELL_BYTES + threads * threads * RING_BYTES);
}

interface Link {
  readonly bell: Bell;
  readonly outward: Ring;
  readonly inward: Ring;
  /** What did not fit in the ring. */
  readonly backlog: Uint8Array[];
  readonly deliver: (message: Uint8Array) => void;
}

/** One thread's channels to the other threads of its process. */
export class SharedMemoryCarrier implements Carrier {
  readonly counts: CarrierCounts = { frames: 0, acknowledgements: 0, resent: 0 };
  readonly frameMs = 0.003;
  private readonly bell: Bell;
  private readonly links = new Map<number, Link>();
  private listener?: CarrierListener;

  /** @param leaders The agent that speaks for each thread. */
  constructor(
    memory: SharedArrayBuffer,
    leaders: readonly number[],
    self: number,
    private readonly waiting: Waiting,
  ) {
    const own = leaders.indexOf(self);
    const ring = (from: number, to: number): Ring =>
      new Ring(memory, leaders.length * BELL_BYTES + (from * leaders.length + to) * RING_BYTES);
    this.bell = new Bell(memory, own * BELL_BYTES);
    for (const [other, leader] of leaders.entries()) {
      if (other === own) continue;
      this.links.set(leader, {
        bell: new Bell(memory, other * BELL_BYTES),
        outward: ring(own, other),
        inward: ring(other, own),
        backlog: [],
        deliver: (message) => {
          const frame = decodeFrame(message);
          if (!frame || !this.listener?.onFrame(leader, frame)) throw new Error('a thread refused a frame');
        },
      });
    }
  }

  route(): void {}

  start(listener: CarrierListener): void {
    this.listener = listener;
  }

  canSend(agent: number): boolean {
    return this.link(agent).backlog.length === 0;
  }

  send(agent: number, frame: Frame): void {
    const { backlog, outward, bell } = this.link(agent);
    this.counts.frames++;
    const message = encodeFrame(frame);
    const rest = backlog.length === 0 ? outward.write(message) : message;
    if (rest) backlog.push(new Uint8Array(rest));
    bell.ring();
  }

  poll(mayWait = false): boolean {
    const { bell, waiting } = this;
    if (!bell.hear()) {
      if (waiting === 'none' || !mayWait) return false;
      if (waiting === 'sleep' || !bell.spin()) bell.sleep(SLEEP_MS);
      if (!bell.hear()) return false;
    }
    for (const link of this.links.values()) {
      const wantsRoom = link.inward.read(link.deliver);
      if (wantsRoom) link.bell.ring();
      if (link.backlog.length > 0) this.catchUp(link);
    }
    return true;
  }

  rest(): void {
    this.bell.listen(() => this.listener?.onActivity());
  }

  async synchronize(): Promise<void> {
    const isBehind = (): boolean => [...this.links.values()].some(({ backlog }) => backlog.length > 0);
    const deadline = performance.now() + LAST_FRAMES_MS;
    while (this.listener && (this.poll() || isBehind()) && performance.now() < deadline) await delay(1);
  }

  async close(): Promise<void> {
    this.listener = undefined;
  }

  private catchUp({ backlog, outward, bell }: Link): void {
    const before = backlog[0];
    while (backlog.length > 0) {
      const rest = outward.write(backlog[0]);
      if (rest) {
        backlog[0] = rest;
        break;
      }
      backlog.shift();
    }
    if (backlog[0] !== before) bell.ring();
  }

  private link(agent: number): Link {
    return this.links.get(agent) as Link;
  }
}
