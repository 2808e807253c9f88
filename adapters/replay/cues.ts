import type { Sample, Tick, Timeline, Value } from 'consort/adapter';

/** A value to publish, and its tag. */
export interface Cue {
  readonly tick: Tick;
  readonly microstep: number;
  readonly port: number;
  readonly value: Value;
}

export interface Output {
  readonly position: number;
  readonly isSignal: boolean;
}

export function compareTags(a: Cue, b: Cue): number {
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
  let last = { tick: timeline.start, microstep: 0 };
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
  const open: { stream: AsyncGenerator<Cue[]>; last: Cue }[] = [];
  let waiting: Cue[] = [];
  async function readOn(stream: AsyncGenerator<Cue[]>): Promise<void> {
    const { value, done } = await stream.next();
    if (done) return;
    if (value.length === 0) return readOn(stream);
    open.push({ stream, last: value[value.length - 1] });
    waiting = waiting.concat(value).sort(compareTags);
  }

  for (const stream of streams) await readOn(stream);
  while (open.length > 0) {
    // The stream that lags most may have more at its last tag, so only what lies before that is whole.
    const [{ stream, last }] = open.sort((a, b) => compareTags(a.last, b.last)).splice(0, 1);
    const batch = waiting.splice(0, waiting.findLastIndex((cue) => compareTags(cue, last) < 0) + 1);
    if (batch.length > 0) yield batch;
    await readOn(stream);
  }
  if (waiting.length > 0) yield waiting;
}
