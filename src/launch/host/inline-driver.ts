import { setImmediate } from 'node:timers/promises';
import type { Sequencer } from '../../magent/sequencer.js';
import type { Driver } from './driver.js';

const SLICE_MS = 10;
const MOST_TAGS_UNTIMED = 4096;

/** Drives all agents of a run in this thread. */
export class InlineDriver implements Driver {
  private isStopped = false;

  constructor(private readonly sequencer: Sequencer) {}

  async run(): Promise<'finished' | 'stopped'> {
    // The clock is read once per batch, which grows only while the models prove to be quick.
    let batch = 1;
    let sliceStart = performance.now();
    let batchStart = sliceStart;
    while (!this.sequencer.isFinished) {
      if (this.isStopped) return 'stopped';
      const pending = this.sequencer.run(batch);
      if (pending) await pending;
      const now = performance.now();
      batch = now - batchStart < 1 ? Math.min(2 * batch, MOST_TAGS_UNTIMED) : Math.ceil(batch / 4);
      batchStart = now;
      if (now - sliceStart < SLICE_MS) continue;
      await setImmediate();
      sliceStart = batchStart = performance.now();
    }
    return 'finished';
  }

  stop(): void {
    this.isStopped = true;
  }
}
