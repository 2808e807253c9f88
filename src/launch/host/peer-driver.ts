import { performance } from 'node:perf_hooks';
import type { Carrier, CarrierListener } from '../../coupling/carrier.js';
import type { Frame } from '../../coupling/frame.js';
import type { Peer } from '../../magent/peer.js';
import type { Tick } from '../../values/time.js';
import { Deferred } from '../deferred.js';
import type { Driver, DriverListener } from './driver.js';
import type { Gate } from './gate.js';

/** An agent that need not wait sends what it has, and reads its socket, at least this often. */
const SLICE_MS = 4;
const OBSERVER_DELAY_MS = 25;
const LONGEST_TIMER_MS = 3_600_000;

/** Drives a group whose neighbours are in other threads or processes. It goes on answering them after its own end. */
export class PeerDriver implements Driver, CarrierListener {
  /** `busy` covers a pump that is scheduled, running or awaiting the model. */
  private state: 'new' | 'idle' | 'busy' | 'ended' = 'new';
  private isStopping = false;
  private readonly ended = new Deferred<void>();
  private idleWaiters: (() => void)[] = [];
  private finishedIn: number | undefined;
  private processed = 0;
  /**
   * Observers are served on a timer, and also each time the count of tags has grown by an eighth. A crash
   * takes unsent results with it, and crashes are most common in a run's first moments.
   */
  private observersDueAt = 0;
  /** The tick in hand, the time spent on it, and a moving mean of that over the ticks. */
  private tick: Tick = -Infinity;
  private tickMs = 0;
  private typicalTickMs = 0;
  private hasFlushed = false;
  private observerTimer: NodeJS.Timeout | undefined;
  private gateTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly peer: Peer,
    private readonly carrier: Carrier,
    private readonly gate: Gate,
    private readonly listener: DriverListener,
    /** An observer does all that is safe before it stops, so that no result which has arrived is lost. */
    private readonly drains: boolean,
  ) {}

  run(): Promise<void> {
    if (this.state === 'new') this.state = 'idle';
    this.wake();
    return this.ended.promise;
  }

  stop(): void {
    this.isStopping = true;
    this.wake();
  }

  wake(): void {
    if (this.state !== 'idle') return;
    this.state = 'busy';
    queueMicrotask(this.pump);
  }

  whenIdle(): Promise<void> {
    return this.state === 'idle'
      ? Promise.resolve()
      : new Promise((resolve) => this.idleWaiters.push(resolve));
  }

  onFrame(from: number, frame: Frame): boolean {
    return this.peer.neighbours.receive(from, frame);
  }

  onActivity(): void {
    this.wake();
  }

  onLastFrame(): void {
    if (this.state !== 'idle') return;
    this.state = 'busy';
    this.pump();
  }

  onMalformed(): void {
    this.listener.onMalformed();
  }

  onError(error: unknown): void {
    this.state = 'ended';
    this.ended.reject(error);
  }

  private readonly pump = (): void => {
    if (this.state === 'ended') return;
    try {
      this.work();
    } catch (error) {
      this.fail(error);
    }
  };

  private work(): void {
    const { peer, gate, carrier } = this;
    const lastTick = this.isStopping ? (this.drains ? Infinity : -Infinity) : gate.lastTick;
    carrier.poll?.();
    let now = performance.now();
    const deadline = now + SLICE_MS;
    for (;;) {
      const tick = peer.readyTick;
      if (tick !== undefined && tick <= lastTick) {
        if (this.processed >= this.observersDueAt || now > deadline) break;
        if (tick !== this.tick) now = this.beginTick(tick, now);
        this.processed++;
        if (lastTick < Infinity && !this.drains) gate.noteProcessing(tick);
        this.hasFlushed = false;
        const began = now;
        const pending = peer.process(lastTick);
        if (pending) {
          pending.then(() => this.resume(began, deadline), this.fail);
          return;
        }
        now = performance.now();
        this.tickMs += now - began;
      } else if (!peer.block(this.includesObservers())) {
        if (peer.isFinished || lastTick < Infinity || !carrier.poll?.(true)) {
          this.rest();
          return;
        }
        this.hasFlushed = true;
        now = performance.now();
        if (now > deadline) break;
      }
    }
    peer.flush(this.includesObservers());
    peer.show();
    this.remindOfObservers();
    setImmediate(this.pump);
  }

  /**
   * A group that could go on without a word would keep its neighbours waiting, and then wait for them in
   * turn. So it first sends what it has, unless a frame costs more than the work that it would overlap.
   */
  private beginTick(tick: Tick, now: number): number {
    this.tick = tick;
    this.typicalTickMs += (Math.min(this.tickMs, 4 * this.carrier.frameMs) - this.typicalTickMs) / 8;
    this.tickMs = 0;
    if (this.hasFlushed || this.typicalTickMs < this.carrier.frameMs) return now;
    this.peer.flush(false);
    return performance.now();
  }

  private rest(): void {
    const { peer } = this;
    peer.show();
    this.remindOfObservers();
    this.state = 'idle';
    this.carrier.rest?.();
    clearTimeout(this.gateTimer);
    const tick = this.gate.pace.clock && peer.readyTick;
    const wait = tick === undefined ? undefined : this.gate.msUntil(tick);
    if (wait !== undefined)
      this.gateTimer = setTimeout(() => this.wake(), Math.min(Math.max(0, wait), LONGEST_TIMER_MS));
    if (peer.isFinished && this.finishedIn !== peer.neighbours.epoch) {
      this.finishedIn = peer.neighbours.epoch;
      this.listener.onFinished();
    }
    if (this.isStopping) this.ended.resolve();
    if (this.idleWaiters.length > 0) for (const resolve of this.idleWaiters.splice(0)) resolve();
  }

  private resume(began: number, deadline: number): void {
    const now = performance.now();
    this.tickMs += now - began;
    if (now > deadline) this.observersDueAt = 0;
    this.pump();
  }

  private includesObservers(): boolean {
    if (this.processed < this.observersDueAt) return this.isStopping || this.peer.isFinished;
    this.observersDueAt = this.processed * 1.125 + 1;
    return true;
  }

  private remindOfObservers(): void {
    if (!this.peer.owesObservers || this.observerTimer) return;
    this.observerTimer = setTimeout(() => {
      this.observerTimer = undefined;
      this.observersDueAt = 0;
      this.wake();
    }, OBSERVER_DELAY_MS);
  }

  private readonly fail = (error: unknown): void => {
    this.onError(error);
    try {
      this.peer.flushLast();
    } catch {
      // The transport is what failed.
    }
  };
}
