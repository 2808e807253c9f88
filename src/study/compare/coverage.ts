import { InputError } from '../../values/errors.js';
import { listNames } from '../../values/suggest.js';
import type { Tick, Timeline } from '../../values/time.js';
import type { Pairing } from './pairing.js';
import { RunSource, type Source } from './source.js';

/** What only one side has, in sentences. Gaps make the sides different, and notes do not. */
export class Coverage {
  readonly gaps: string[] = [];
  readonly notes: string[] = [];
  private readonly runs: readonly RunSource[];
  private readonly reference: Source | undefined;

  constructor(
    private readonly sources: readonly Source[],
    private readonly timeline: Timeline,
  ) {
    this.runs = sources.filter((source) => source instanceof RunSource);
    this.reference = sources.find((source) => !(source instanceof RunSource));
  }

  /** @param isChosen Whether the user has named the ports, and so expects each on both sides. */
  checkPorts({ alone, spare }: Pairing, isChosen: boolean): void {
    const { gaps, notes, reference } = this;
    for (const [side, source] of this.sources.entries()) {
      const { path } = source;
      const names = listNames(alone[side]);
      if (names && reference && source !== reference && !isChosen)
        notes.push(`Not compared, as the reference has no such column: ${names}.`);
      else if (names)
        gaps.push(`Only ${path} has ${names}. To compare the others alone, choose them with --port.`);
      const again = listNames(spare[side].map(({ observer, port }) => `${observer}: ${port.name}`));
      if (again && !reference) notes.push(`Not compared, as only ${path} records them twice: ${again}.`);
    }
    for (const { path, unread } of this.runs)
      if (unread.length > 0)
        notes.push(`Not compared, as ${path} has no file of them: observers ${listNames(unread)}.`);
  }

  /**
   * The ticks to compare, within those asked for. Throws `InputError` if there are none.
   *
   * @param holds Whether a reference also speaks of the time outside its rows.
   */
  checkTime(asked: { from: Tick; to: Tick }, holds: boolean): { from: Tick; to: Tick } {
    const { timeline, reference, runs, sources } = this;
    const show = (tick: Tick): string => `${timeline.format(tick)} s`;
    const spans = sources.map(({ start, end }) => ({
      from: Math.max(asked.from, timeline.toTicks(start)),
      to: Math.min(asked.to, timeline.toTicks(end)),
    }));
    const unfinished = runs.filter(
      ({ results, end }) => results.manifest.status !== 'completed' && timeline.toTicks(end) <= asked.to,
    );
    let from = Math.max(...spans.map((span) => span.from));
    let to = Math.min(...spans.map((span) => span.to));
    if (from > to && unfinished.length === 0) {
      const [a, b] = sources.map(({ path, start, end }) => `${path} covers ${start} s to ${end} s`);
      throw new InputError(
        `there is no time to compare: ${a}, and ${b}. Check the unit of time, --from and --to.`,
      );
    }
    for (const [side, source] of sources.entries()) {
      const [own, other] = [spans[side], spans[1 - side]];
      const isHeld = source === reference && holds;
      if (own.from > other.from) {
        if (isHeld) from = other.from;
        else
          this.gaps.push(`${source.path} begins at ${show(own.from)}, and the other at ${show(other.from)}.`);
      }
      if (own.to >= other.to || unfinished.includes(source as RunSource)) continue;
      const fact = `${source.path} ends at ${show(own.to)}, and the other at ${show(other.to)}.`;
      if (isHeld) to = other.to;
      if (isHeld) this.notes.push(`${fact} Its last values are taken to hold.`);
      else this.gaps.push(fact);
    }
    for (const { path, end, results } of unfinished) {
      const { status, error } = results.manifest;
      this.gaps.push(`${path} did not complete: ${status} at ${end} s${error ? ` (${error.message})` : ''}.`);
      // Only what lies before the time reached is whole.
      to = Math.min(to, timeline.toTicks(end) - 1);
    }
    return { from, to };
  }
}
