import type { Tick } from 'consort/adapter';

/**
 * The next event of each of a fixed number of components, ordered by tick, then by component. It is a binary
 * heap that knows each component's place, so an event is moved and leaves no stale entry behind.
 */
export class Schedule {
  private readonly ticks: Float64Array;
  private readonly heap: Int32Array;
  private readonly places: Int32Array;

  constructor(components: number) {
    this.ticks = new Float64Array(components).fill(Infinity);
    this.heap = Int32Array.from({ length: components }, (_, component) => component);
    this.places = this.heap.slice();
  }

  /** The component whose event is at `firstTick`. */
  get first(): number {
    return this.heap[0];
  }

  get firstTick(): Tick {
    return this.heap.length > 0 ? this.ticks[this.heap[0]] : Infinity;
  }

  set(component: number, tick: Tick): void {
    const { heap } = this;
    this.ticks[component] = tick;
    let place = this.places[component];
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (!this.precedes(component, heap[parent])) break;
      this.put(heap[parent], place);
      place = parent;
    }
    for (let child = 2 * place + 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && this.precedes(heap[child + 1], heap[child])) child++;
      if (!this.precedes(heap[child], component)) break;
      this.put(heap[child], place);
      place = child;
    }
    this.put(component, place);
  }

  private precedes(a: number, b: number): boolean {
    const { ticks } = this;
    return ticks[a] < ticks[b] || (ticks[a] === ticks[b] && a < b);
  }

  private put(component: number, place: number): void {
    this.heap[place] = component;
    this.places[component] = place;
  }
}
