import type { Tick } from '../../values/time.js';
import type { Value } from '../../values/value.js';
import { deviationOf, isWorse, NONE, UNLIKE } from './deviation.js';
import type { Findings, Judge, Rules, Side } from './judge.js';

interface Step {
  readonly tick: Tick;
  value: Value | undefined;
}

interface SignalTraits {
  /** The side whose held value is looked for on the other. */
  readonly subject: Side;
  /** Looks only at the ticks at which the subject gives a value. */
  readonly isPointwise: boolean;
  /** Whether the signal counts as passing through all numbers between two successive values. */
  readonly isContinuous: boolean;
}

/**
 * Checks that at every tick, the subject's value is one that the other side has within reach of that tick. That
 * can cease to hold only when the subject steps or a value of the other goes out of reach, so it looks just then.
 */
export class SignalJudge implements Judge {
  /** The first of each is the oldest step that still matters. */
  private readonly own: Step[] = [{ tick: -Infinity, value: undefined }];
  private readonly other: Step[] = [{ tick: -Infinity, value: undefined }];
  private hasBegun = false;

  constructor(
    private readonly rules: Rules,
    private readonly findings: Findings,
    private readonly traits: SignalTraits,
  ) {}

  take(side: Side, tick: Tick, value: Value | undefined): void {
    this.lookBefore(tick - this.rules.reach);
    const steps = side === this.traits.subject ? this.own : this.other;
    const last = steps[steps.length - 1];
    if (last.tick === tick) last.value = value;
    else steps.push({ tick, value });
  }

  finish(): void {
    this.lookBefore(Infinity);
  }

  private lookBefore(limit: Tick): void {
    const { own, other } = this;
    const { from, reach } = this.rules;
    for (;;) {
      const stepsAt = own[1]?.tick ?? Infinity;
      const leavesAt = (other[1]?.tick ?? Infinity) + reach;
      const tick = Math.min(stepsAt, leavesAt, this.hasBegun ? Infinity : from);
      if (tick >= limit) return;
      if (tick === from) this.hasBegun = true;
      if (tick === stepsAt) own.shift();
      if (tick === leavesAt) other.shift();
      if (tick === stepsAt || !this.traits.isPointwise) this.look(tick);
    }
  }

  private look(tick: Tick): void {
    const { other, rules, traits } = this;
    const { value } = this.own[0];
    let least = UNLIKE;
    let nearest = other[0].value;
    for (let at = 0; at < other.length && other[at].tick <= tick + rules.reach; at++) {
      const candidate = other[at].value;
      const isPassed = traits.isContinuous && at > 0 && isBetween(value, other[at - 1].value, candidate);
      const deviation = isPassed ? NONE : deviationOf(value, candidate, rules);
      if (deviation.size === 0) return;
      // Among values that are all unlike, the one in force is shown.
      if (isWorse(least, deviation) || (least === UNLIKE && other[at].tick <= tick))
        [least, nearest] = [deviation, candidate];
    }
    if (traits.subject === 0) this.findings.add(tick, value, nearest, least);
    else this.findings.add(tick, nearest, value, least);
  }
}

function isBetween(value: unknown, one: unknown, other: unknown): boolean {
  if (typeof value !== 'number' || typeof one !== 'number' || typeof other !== 'number') return false;
  return Number.isFinite(one - other) && Math.min(one, other) <= value && value <= Math.max(one, other);
}
