import type { Sample, Tick, Timeline, Value } from 'consort/adapter';

export interface Tag {
  readonly tick: Tick;
  readonly microstep: number;
}

/** A value to publish. */
export interface Cue extends Tag {
  readonly port: number;
  readonly value: Value;
}

export interface Output {
  readonly position: number;
  readonly isSignal: boolean;
}

export function compareTags(a: Tag, b: Tag): number {
  return a.tick - b.tick || a.microstep - b.microstep;
}

/**
 * One observer's samples of these outputs, as far as the run goes, in tag order. Of what lies before the
 * run's start, each signal's last value is moved to the start.
 */
export async function* cuesOf(
  stretches: AsyncIterable<Sample[]>,
  outputs: ReadonlyMap<string, Output>,
  timeline: Timeline,
): AsyncGenerator<Cue[]> {
  const held = new Map<number, Cue>();
  let last: Tag = { tick: timeline.start, microstep: 0 };
  for await (const samples of stretches) {
    const cues: Cue[] = [];
    for (const { stamp, microstep, port: name, value } of samples) {
      const output = outputs.get(name);
      if (!output) continue;
      const port = output.position;
      const tick = timeline.parse(stamp);
      if (tick < timeline.start) {
        if (output.isSignal) held.set(port, { ...last, port, value });
        continue;
      }
      if (held.size > 0) cues.push(...held.values());
      held.clear();
      if (tick > timeline.stop) return yield cues;
      // At a coarser resolution than the recording's, several of its ticks are one.
      const cue = {
        tick,
        microstep: tick === last.tick ? Math.max(microstep, last.microstep) : microstep,
        port,
        value,
      };
      cues.push(cue);
      last = cue;
    }
    yield cues;
  }
  yield [...held.values()];
}

/** Joins several streams in tag order. No batch is empty, and none ends within a tag. */
export async function* merged(streams: readonly AsyncGenerator<Cue[]>[]): AsyncGenerator<Cue[]> {
  const unread: Tag = { tick: -Infinity, microstep: 0 };
  const open = streams.map((stream) => ({ stream, reached: unread }));
  let waiting: Cue[] = [];
  while (open.length > 0) {
    const { value, done } = await open[0].stream.next();
    if (done) {
      open.shift();
    } else {
      open[0].reached = value.at(-1) ?? open[0].reached;
      waiting = waiting.concat(value).sort(compareTags);
    }
    open.sort((a, b) => compareTags(a.reached, b.reached));
    const isWhole = (cue: Cue): boolean => open.length === 0 || compareTags(cue, open[0].reached) < 0;
    const batch = waiting.splice(0, waiting.findLastIndex(isWhole) + 1);
    if (batch.length > 0) yield batch;
  }
}
