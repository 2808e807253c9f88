/** Beyond this, the least common multiple of the steps is not worth unrolling. */
const MOST_REPEATS = 64;
/** Two periods whose ratio is this close to a whole number are taken to divide. */
const TOLERANCE = 1e-6;

export interface HyperStep {
  /** Simulated seconds. */
  readonly span: number;
  /** How often each agent is at work in it. */
  readonly repeats: readonly number[];
}

/**
 * The shortest span after which agents with these periods repeat their pattern. Where there is no short one,
 * it is the longest period that leaves few enough repeats, and each agent works the nearest whole number of times.
 */
export function hyperStepOf(periods: readonly number[], affordable = MOST_REPEATS): HyperStep {
  const most = Math.max(1, Math.min(MOST_REPEATS, Math.floor(affordable)));
  const distinct = [...new Set(periods.filter(Number.isFinite))].sort((a, b) => a - b);
  const [least = 1] = distinct;
  const divides = (span: number, period: number): boolean =>
    Math.abs(span / period - Math.round(span / period)) < TOLERANCE && span >= period * (1 - TOLERANCE);
  const multiples = Array.from({ length: most }, (_, at) => (at + 1) * least);
  const span =
    multiples.find((multiple) => distinct.every((period) => divides(multiple, period))) ??
    (distinct.findLast((period) => period <= most * least) as number);
  return { span, repeats: periods.map((period) => Math.max(1, Math.round(span / period))) };
}
