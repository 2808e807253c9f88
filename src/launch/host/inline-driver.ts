import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Sequencer } from '../../magent/sequencer.js';
import type { Driver, DriverListener } from './driver.js';
import type { Gate } from './gate.js';

const SLICE_MS = 10;
const MOST_TAGS_UNTIMED = 4096;

/** Drives all agents of a run in this thread. */
export class InlineDriver implements Driver {
  private isStopped = false;

  constructor(
    private readonly sequencer: Sequencer,
    private readonly gate: Gate,
    private readonly listener: DriverListener,
  ) {}

  async run(): Promise<void> {
    const { sequencer, gate } = this;
    // The clock is read once per batch, which grows only while the models prove to be quick.
    let batch = 1;
    let sliceStart = performance.now();
    let batchStart = sliceStart;
    while (!sequencer.isFinished) {
      if (this.isStopped) return;
      const { lastTick } = gate;
      const { nextTick } = sequencer;
      if (nextTick > lastTick) {
        await setTimeout(Math.min(gate.msUntil(nextTick) ?? SLICE_MS, SLICE_MS));
        continue;
      }
      gate.noteProcessing(nextTick);
      // In real time a batch is one tick, so that each is compared with the clock.
      const pending = sequencer.run(batch, lastTick === Infinity ? lastTick : nextTick);
      if (pending) await pending;
      const now = performance.now();
      batch = now - batchStart < 1 ? Math.min(2 * batch, MOST_TAGS_UNTIMED) : Math.ceil(batch / 4);
      batchStart = now;
      if (now - sliceStart < SLICE_MS) continue;
      await setImmediate();
      sliceStart = batchStart = performance.now();
    }
    this.listener.onFinished();
  }

  /** It looks every few milliseconds anyway. */
  wake(): void {}

  stop(): void {
    this.isStopped = true;
  }
}
