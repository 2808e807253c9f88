import type { Tag } from '../values/tag.js';
import type { Timeline } from '../values/time.js';
import type { Value } from '../values/value.js';
import type { Feed } from './feeds.js';

/** The inputs of one tag. */
export interface Delivery extends Tag {
  readonly inputs: readonly { readonly port: number; readonly value: Value }[];
}

/** Where a trial's inputs come from. */
export interface Stimulus {
  /** The next delivery, after the tag `now`. It stays the same until it is taken. */
  peek(now: Tag, internal: Tag): Delivery | undefined;
  take(): void;
}

/** Each round of the run has one delivery, placed in the next of these ways. */
const PLACES = ['at', 'between', 'just before', 'at', 'just after', 'twice'] as const;
const ROUNDS = 3 * PLACES.length;

/** Aims inputs at the model's own events, which only a run reveals, and records them for replay. */
export class AimedStimulus implements Stimulus {
  readonly script: Delivery[] = [];
  private round = 0;
  private planned: Delivery | undefined;

  constructor(
    private readonly feeds: readonly Feed[],
    private readonly timeline: Timeline,
  ) {
    if (feeds.length > 0) this.planned = this.deliveryAt(timeline.start, 0, 1);
  }

  peek(now: Tag, internal: Tag): Delivery | undefined {
    if (this.feeds.length > 0 && this.round < ROUNDS) this.planned ??= this.aim(now, internal);
    return this.planned;
  }

  take(): void {
    if (this.planned) this.script.push(this.planned);
    this.planned = undefined;
  }

  private aim(now: Tag, internal: Tag): Delivery | undefined {
    const { start, stop } = this.timeline;
    // The last rounds' worth of the run has no inputs, so that answers to the others come out.
    const span = Math.max(1, Math.floor((stop - start) / (ROUNDS + 2)));
    const begins = start + this.round * span;
    if (internal.tick < begins) return undefined;

    const place = PLACES[this.round++ % PLACES.length];
    const from = Math.max(begins, now.tick);
    const target = internal.tick <= from + span ? internal : { tick: from + span, microstep: 0 };
    if (place === 'at' || place === 'twice') {
      return this.deliveryAt(target.tick, target.microstep, place === 'twice' ? 2 : 1);
    }
    if (place === 'just after') return this.deliveryAt(target.tick, target.microstep + 1, 1);
    const tick = place === 'between' ? from + Math.floor((target.tick - from) / 2) : target.tick - 1;
    return tick > now.tick ? this.deliveryAt(tick, 0, 1) : this.deliveryAt(now.tick, now.microstep + 1, 1);
  }

  private deliveryAt(tick: number, microstep: number, each: number): Delivery {
    const inputs = this.feeds.flatMap(({ port, values }) =>
      Array.from({ length: each }, (_, k) => ({
        port,
        value: values[(this.script.length + k) % values.length],
      })),
    );
    return { tick, microstep, inputs };
  }
}

export function replay(script: readonly Delivery[]): Stimulus {
  let taken = 0;
  return { peek: () => script[taken], take: () => void taken++ };
}
