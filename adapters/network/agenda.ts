import { TagQueue, type Tick } from 'consort/adapter';

type Action = (now: Tick) => void;

/** The network's future events. Those of one tick run in the order they were scheduled, as in ns-3. */
export class Agenda {
  private readonly actions = new TagQueue<Action>();

  get next(): Tick {
    return this.actions.first.tick;
  }

  schedule(time: Tick, action: Action): void {
    this.actions.move(this.actions.add(action), time, 0);
  }

  /** Runs the events of this tick, including any that they schedule for it. */
  run(now: Tick): void {
    const { actions } = this;
    for (let entry = actions.first; entry.tick === now; entry = actions.first) {
      actions.move(entry, Infinity, 0);
      entry.item(now);
    }
  }
}
