import {
  type AgentContext,
  type ModelArtifact,
  type OutputEvent,
  OutputQueue,
  type Port,
  type Series,
  type Tick,
  type Wiring,
} from 'consort/adapter';

export interface Playback {
  readonly interpolation: 'hold' | 'linear';
  /** Seconds between the grid points at which values are also published. */
  readonly step?: number;
}

/** Publishes a series at the run's start, at each row, and at the grid points between its rows. */
export class Player implements ModelArtifact {
  readonly inputs: readonly Port[] = [];
  readonly outputs: readonly Port[];

  private readonly queue = new OutputQueue();
  private readonly ticks: readonly Tick[];
  private used: readonly number[] = [];
  /** The row in force. Of rows with one time, it is the last. */
  private row = 0;
  private next: Tick;

  constructor(
    private readonly series: Series,
    private readonly playback: Playback,
    private readonly context: Pick<AgentContext, 'timeline' | 'log'>,
  ) {
    const { timeline } = context;
    this.outputs = series.signals.map(({ port }) => port);
    this.ticks = series.times.map((seconds) => timeline.toTicks(seconds));
    this.next = Math.max(timeline.start, this.ticks[0]);
  }

  setUp(wiring: Wiring): void {
    const { timeline, log } = this.context;
    this.used = wiring.outputs;
    if (this.next > timeline.start) {
      log.warn(`the table's first row is at ${this.series.times[0]} s, so it has no values before then.`);
    }
    const lost = [...this.ticks.keys()].filter((row) => this.isLost(row));
    if (lost.length > 0) {
      log.warn(
        `${lost.length} of the table's rows never play, since a later row has the same time, first at ` +
          `${this.series.times[lost[0]]} s. Check that its times have all their digits.`,
      );
    }
    if (this.next > timeline.stop) this.next = Infinity;
  }

  getNextEventTime(): Tick {
    return this.next;
  }

  executeModel(time: Tick): void {
    const { ticks } = this;
    while (this.row + 1 < ticks.length && ticks[this.row + 1] <= time) this.row++;
    const { row } = this;
    const isLast = row + 1 === ticks.length;
    const interpolates = this.playback.interpolation === 'linear' && !isLast;
    const fraction = interpolates ? (time - ticks[row]) / (ticks[row + 1] - ticks[row]) : 0;

    for (const port of this.used) {
      const { values } = this.series.signals[port];
      const value = values[row];
      const moves = fraction > 0 && typeof value === 'number';
      this.queue.push(port, moves ? value + fraction * ((values[row + 1] as number) - value) : value);
    }
    const next = isLast ? Infinity : Math.min(ticks[row + 1], this.gridPointAfter(time));
    this.next = next > this.context.timeline.stop ? Infinity : next;
  }

  /** A table has no inputs, so this is never called. */
  setInputEvent(): void {}

  getOutputEvent(): OutputEvent | undefined {
    return this.queue.take();
  }

  /** A row that only marks where a jump begins is not. */
  private isLost(row: number): boolean {
    const { ticks, series } = this;
    if (ticks[row] !== ticks[row + 1]) return false;
    if (this.playback.interpolation === 'linear' && row > 0 && ticks[row - 1] < ticks[row]) return false;
    const isLike = (other: number): boolean =>
      series.signals.every(({ values }) => values[row] === values[other]);
    return !isLike(row - 1) && !isLike(row + 1);
  }

  private gridPointAfter(time: Tick): Tick {
    const { step } = this.playback;
    if (step === undefined) return Infinity;
    const { timeline } = this.context;
    let k = Math.floor(timeline.toSeconds(time - timeline.start) / step);
    while (timeline.gridPoint(step, k) <= time) k++;
    return timeline.gridPoint(step, k);
  }
}
