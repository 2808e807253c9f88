/** Things to come, in order of time and then of adding. A simulator has few at once, so a list will do. */
export class Agenda<T> {
  private readonly entries: { readonly time: number; readonly item: T }[] = [];

  get next(): number {
    return this.entries[0]?.time ?? Infinity;
  }

  add(time: number, item: T): void {
    this.entries.splice(this.entries.findLastIndex((entry) => entry.time <= time) + 1, 0, { time, item });
  }

  /** Removes all that are due by `time`. */
  take(time: number): T[] {
    const later = this.entries.findIndex((entry) => entry.time > time);
    return this.entries.splice(0, later < 0 ? this.entries.length : later).map(({ item }) => item);
  }
}
