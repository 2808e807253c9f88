import type { Tick } from '../values/time.js';

/** What an m-agent must do at set ticks, at microstep 0, before anything its model does there. */
export class Duties {
  /** The tick of the first. */
  next: Tick = Infinity;
  private readonly waiting: { readonly tick: Tick; readonly act: () => void }[] = [];

  add(tick: Tick, act: () => void): void {
    this.waiting.splice(this.waiting.findLastIndex((duty) => duty.tick <= tick) + 1, 0, { tick, act });
    this.next = this.waiting[0].tick;
  }

  /** Does those of the tick `next`, in the order they were added. */
  perform(): void {
    while (this.waiting[0]?.tick === this.next) this.waiting.shift()?.act();
    this.next = this.waiting[0]?.tick ?? Infinity;
  }
}
