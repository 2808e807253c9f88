import { performance } from 'node:perf_hooks';
import koffi from 'koffi';

const RINGS = 0;
const IS_ASLEEP = 1;
export const BELL_BYTES = 128;

/**
 * A core of a virtual machine can take milliseconds to wake, and then the other thread dozes off in turn. With
 * 1.5 ms here, the engine example ran at half its speed on a busy host.
 */
const LONGEST_SPIN_MS = 20;
/** After this many spins in vain, a long one is tried again. */
const RETRY_EVERY = 64;

/**
 * The system may put a woken thread on the core of the one that woke it, and moves it only while both want to
 * run. A spin that gives way lets the other work meanwhile; one that does not fails, and both end up sleeping.
 */
const giveWay: () => void =
  process.platform === 'win32'
    ? koffi.load('kernel32.dll').func('int SwitchToThread()')
    : koffi.load(null).func('int sched_yield()');

/** What a thread waits on. Others ring it when they have left it a frame, or made room for one. */
export class Bell {
  private readonly words: Int32Array;
  private heard = 0;
  private spinMs = LONGEST_SPIN_MS;
  private failures = 0;
  private isListening = false;

  constructor(memory: SharedArrayBuffer, offset: number) {
    this.words = new Int32Array(memory, offset, 2);
  }

  ring(): void {
    Atomics.add(this.words, RINGS, 1);
    if (Atomics.load(this.words, IS_ASLEEP) > 0) Atomics.notify(this.words, RINGS);
  }

  /** Whether it has been rung since the last call. */
  hear(): boolean {
    const before = this.heard;
    this.heard = Atomics.load(this.words, RINGS);
    return this.heard !== before;
  }

  /**
   * Spins for a while that halves each time it was in vain, since a long wait only wastes the core.
   * Returns whether the bell has rung.
   */
  spin(): boolean {
    const until = performance.now() + this.spinMs;
    do {
      for (let turn = 0; turn < 200; turn++) {
        if (Atomics.load(this.words, RINGS) === this.heard) continue;
        this.spinMs = Math.min(2 * this.spinMs + 0.001, LONGEST_SPIN_MS);
        return true;
      }
      giveWay();
    } while (performance.now() < until);
    this.spinMs = ++this.failures % RETRY_EVERY === 0 ? LONGEST_SPIN_MS : this.spinMs / 2;
    return false;
  }

  /** Blocks the thread until the bell rings, or for so long. */
  sleep(ms: number): void {
    Atomics.add(this.words, IS_ASLEEP, 1);
    Atomics.wait(this.words, RINGS, this.heard, ms);
    Atomics.sub(this.words, IS_ASLEEP, 1);
  }

  /** Calls back from the event loop once it has rung. */
  listen(onRing: () => void): void {
    if (this.isListening) return;
    this.isListening = true;
    Atomics.add(this.words, IS_ASLEEP, 1);
    const wake = (): void => {
      this.isListening = false;
      Atomics.sub(this.words, IS_ASLEEP, 1);
      onRing();
    };
    const wait = Atomics.waitAsync(this.words, RINGS, this.heard);
    if (wait.async) void wait.value.then(wake);
    else setImmediate(wake);
  }
}
