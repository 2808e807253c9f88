import type { ImportContext } from '../../../src/scenario/importer.js';

/** What a file proposes for a run, in seconds. */
export interface Experiment {
  readonly start?: number;
  readonly stop?: number;
  readonly step?: number;
  readonly tolerance?: number;
}

interface Span {
  readonly start: number;
  readonly stop: number;
}

const FALLBACK_SECONDS = 1;
const FALLBACK_STEPS = 500;

/** The user's word comes first, then the file's. */
export function chooseSpan(stated: Experiment, { time, log }: ImportContext): Span {
  const start = time.start ?? stated.start ?? 0;
  const given = time.stop ?? stated.stop;
  const stop = given ?? start + FALLBACK_SECONDS;
  if (given === undefined)
    log.warn(`no stop time is given, so the run ends at ${stop} s. Choose one with --stop.`);
  return { start, stop };
}

/** A step for each model. One that proposes none gets the shortest of the others'. */
export function chooseSteps(
  proposed: readonly (number | undefined)[],
  { start, stop }: Span,
  { time, log }: ImportContext,
): number[] {
  const known = proposed.filter((step) => step !== undefined);
  const share = Number(((stop > start ? stop - start : FALLBACK_SECONDS) / FALLBACK_STEPS).toPrecision(12));
  const fallback = known.length > 0 ? Math.min(...known) : share;
  if (time.step === undefined && known.length < proposed.length) {
    const which = known.length > 0 ? ' for some of the FMUs' : '';
    log.warn(`no step is given${which}, so ${fallback} s is used. Choose one with --step.`);
  }
  return proposed.map((step) => time.step ?? step ?? fallback);
}
