import type { Frame } from '../../coupling/frame.js';
import type { TransportListener } from '../../coupling/nats-transport.js';
import type { Peer } from '../../magent/peer.js';
import { type Probe, REACHED } from '../../magent/probe.js';
import type { Driver } from './driver.js';

/** An agent that need not wait sends what it has, and reads its socket, at least this often. */
const SLICE_MS = 2;
const OBSERVER_DELAY_MS = 25;

/**
 * Drives one agent whose neighbours are in other processes. It goes on answering them after its own end,
 * until the transport is closed.
 */
export class PeerDriver implements Driver, TransportListener {
  /** `busy` covers a pump that is scheduled, running or awaiting the model. */
  private state: 'new' | 'idle' | 'busy' | 'ended' = 'new';
  private isStopping = false;
  private resolve: (end: 'finished' | 'stopped') => void = () => {};
  private reject: (error: unknown) => void = () => {};
  private processed = 0;
  /**
   * Observers are served on a timer, and also each time the count of tags has grown by an eighth. A crash
   * takes unsent results with it, and crashes are most common in a run's first moments.
   */
  private observersDueAt = 0;
  private observerTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly peer: Peer,
    private readonly probe: Probe,
    /** An observer does all that is safe before it stops, so that no result which has arrived is lost. */
    private readonly drains: boolean,
  ) {}

  run(): Promise<'finished' | 'stopped'> {
    return new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
      this.state = 'idle';
      this.onActivity();
    });
  }

  stop(): void {
    this.isStopping = true;
    this.onActivity();
  }

  onFrame(from: number, frame: Frame): void {
    this.peer.receive(from, frame);
  }

  /** The pump waits for a microtask, so that all frames of one read from the socket are in by then. */
  onActivity(): void {
    if (this.state !== 'idle') return;
    this.state = 'busy';
    queueMicrotask(this.pump);
  }

  onError(error: unknown): void {
    this.state = 'ended';
    this.reject(error);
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
    const { peer } = this;
    const deadline = performance.now() + SLICE_MS;
    do {
      while ((!this.isStopping || this.drains) && peer.canProcess) {
        if (this.processed >= this.observersDueAt || performance.now() > deadline) {
          peer.flush(this.includesObservers());
          this.afterFlush();
          setImmediate(this.pump);
          return;
        }
        this.processed++;
        const pending = peer.process();
        if (pending) {
          pending.then(() => this.resume(deadline), this.fail);
          return;
        }
      }
    } while (peer.block(this.includesObservers()));
    this.afterFlush();
    this.state = 'idle';
    if (peer.isFinished) this.resolve('finished');
    else if (this.isStopping) this.resolve('stopped');
  }

  private resume(deadline: number): void {
    if (performance.now() > deadline) this.observersDueAt = 0;
    this.pump();
  }

  private includesObservers(): boolean {
    if (this.processed < this.observersDueAt) return this.isStopping || this.peer.isFinished;
    this.observersDueAt = this.processed * 1.125 + 1;
    return true;
  }

  private afterFlush(): void {
    this.probe[REACHED] = this.peer.reached;
    if (!this.peer.owesObservers || this.observerTimer) return;
    this.observerTimer = setTimeout(() => {
      this.observerTimer = undefined;
      this.observersDueAt = 0;
      this.onActivity();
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
