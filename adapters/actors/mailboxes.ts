import { type Entry, TagQueue } from 'consort/adapter';
import type { Scheduler, Wait } from './scheduler.js';

/** Messages that wait for a receiver, or receivers that wait for a message; never both. */
interface Line {
  readonly ofReceivers: boolean;
  /** All at one tag, so first in is first out, and any can leave at once. */
  readonly queue: TagQueue<unknown>;
}

/** An agent's mailboxes. One exists only while something waits in it. */
export class Mailboxes {
  private readonly lines = new Map<string, Line>();

  constructor(private readonly scheduler: Scheduler) {}

  put(name: string, message: unknown): void {
    const line = this.lines.get(name);
    if (line?.ofReceivers) this.scheduler.end(line.queue.first.item as Wait, message);
    else this.enter(name, false, message);
  }

  take(name: string, wait: Wait): void {
    const line = this.lines.get(name);
    if (line && !line.ofReceivers) {
      const { first } = line.queue;
      this.leave(name, first);
      this.scheduler.end(wait, first.item);
    } else {
      const entry = this.enter(name, true, wait);
      wait.leave = () => this.leave(name, entry);
    }
  }

  private enter(name: string, ofReceivers: boolean, item: unknown): Entry<unknown> {
    const line = this.lines.get(name) ?? { ofReceivers, queue: new TagQueue() };
    this.lines.set(name, line);
    const entry = line.queue.add(item);
    line.queue.move(entry, 0, 0);
    return entry;
  }

  private leave(name: string, entry: Entry<unknown>): void {
    const { queue } = this.lines.get(name) as Line;
    queue.move(entry, Infinity, 0);
    if (queue.first.tick === Infinity) this.lines.delete(name);
  }
}
