import type {
  AgentContext,
  Feedthrough,
  MaybePromise,
  ModelArtifact,
  OutputEvent,
  Port,
  Results,
  Tick,
  Wiring,
} from 'consort/adapter';
import { type Cue, compareTags, cuesOf, merged, type Output } from './cues.js';
import { feedthroughOf, type Track } from './tracks.js';

/** Publishes each recorded value at its tag, and ignores its inputs. */
export class Player implements ModelArtifact {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly feedthrough?: Feedthrough;
  readonly lookahead = Infinity;
  readonly isSampler = true;

  /** Undefined once the recording is over. */
  private batches?: AsyncGenerator<Cue[]>;
  private batch: readonly Cue[] = [];
  /** The positions in the batch of the next cue, and of the first that is not due yet. */
  private next = 0;
  private due = 0;

  constructor(
    private readonly results: Results,
    private readonly tracks: readonly Track[],
    private readonly context: Pick<AgentContext, 'timeline' | 'log' | 'coupledInputs'>,
  ) {
    this.inputs = context.coupledInputs.map((name) => ({ name, type: 'any', kind: 'event' }));
    this.outputs = tracks.map(({ name, port }) => ({ ...port, name }));
    this.feedthrough = feedthroughOf(tracks, context.coupledInputs);
  }

  setUp(wiring: Wiring): void {
    const { timeline, log } = this.context;
    const sources = new Map<string, Map<string, Output>>();
    for (const position of wiring.outputs) {
      const { observer, port, every } = this.tracks[position];
      if (every !== undefined && !sources.has(observer)) {
        log.warn(
          `"${observer}" recorded ${port.name} only every ${every} s, so what lay between is missing. Record it without "every".`,
        );
      }
      const outputs = sources.get(observer) ?? new Map<string, Output>();
      sources.set(observer, outputs.set(port.name, { position, isSignal: port.kind === 'signal' }));
    }
    this.batches = merged(
      [...sources].map(([observer, outputs]) => cuesOf(this.results.samples(observer), outputs, timeline)),
    );
  }

  getNextEventTime(): MaybePromise<Tick> {
    if (this.next < this.batch.length) return this.batch[this.next].tick;
    return this.batches ? this.readOn(this.batches) : Infinity;
  }

  getNextEventMicrostep(): number {
    return this.batch[this.next]?.microstep ?? 0;
  }

  executeModel(): void {
    const { batch, next } = this;
    while (this.due < batch.length && compareTags(batch[this.due], batch[next]) === 0) this.due++;
  }

  setInputEvent(): void {}

  getOutputEvent(): OutputEvent | undefined {
    return this.next < this.due ? this.batch[this.next++] : undefined;
  }

  private async readOn(batches: AsyncGenerator<Cue[]>): Promise<Tick> {
    const { value, done } = await batches.next();
    if (done) this.batches = undefined;
    this.batch = done ? [] : value;
    this.next = this.due = 0;
    return this.getNextEventTime();
  }
}
