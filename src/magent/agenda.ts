import { NEVER, type Tag } from '../values/tag.js';
import type { Tick } from '../values/time.js';

/**
 * The tag of an m-agent's next internal work. That is its model's next event, or a duty: something that the
 * m-agent must do at a set tick, at microstep 0, before anything its model does there.
 */
export class Agenda {
  tick: Tick = Infinity;
  microstep = 0;
  /** The tick of the first duty. */
  dutyTick: Tick = Infinity;
  private readonly duties: { readonly tick: Tick; readonly act: () => void }[] = [];
  /** The model's own next event, while a duty comes first. */
  private postponed: Tag = NEVER;

  /** Notes the model's next event. */
  set(tick: Tick, microstep: number): void {
    this.tick = tick;
    this.microstep = microstep;
    if (this.dutyTick < Infinity) this.makeRoomForDuty();
  }

  addDuty(tick: Tick, act: () => void): void {
    if (this.tick === this.dutyTick && this.tick < Infinity) this.restore();
    this.duties.splice(this.duties.findLastIndex((duty) => duty.tick <= tick) + 1, 0, { tick, act });
    this.dutyTick = this.duties[0].tick;
    this.makeRoomForDuty();
  }

  /** Does those of `dutyTick`, in the order they were added. The model's event is next again afterwards. */
  performDuties(): void {
    this.restore();
    while (this.duties[0]?.tick === this.dutyTick) this.duties.shift()?.act();
    this.dutyTick = this.duties[0]?.tick ?? Infinity;
  }

  clear(): void {
    this.duties.length = 0;
    this.tick = this.dutyTick = Infinity;
    this.microstep = 0;
  }

  private restore(): void {
    ({ tick: this.tick, microstep: this.microstep } = this.postponed);
  }

  private makeRoomForDuty(): void {
    if (this.dutyTick > this.tick) return;
    this.postponed = { tick: this.tick, microstep: this.microstep };
    this.tick = this.dutyTick;
    this.microstep = 0;
  }
}
