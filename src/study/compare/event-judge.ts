import type { Tick } from '../../values/time.js';
import type { Value } from '../../values/value.js';
import { deviationOf, UNLIKE } from './deviation.js';
import type { Findings, Judge, Rules, Side } from './judge.js';

/** Pairs each event with the other side's earliest unpaired one within reach, so that a lost one stays one difference. */
export class EventJudge implements Judge {
  /** All are of one side. */
  private readonly unpaired: { side: Side; tick: Tick; value: Value }[] = [];

  constructor(
    private readonly rules: Rules,
    private readonly findings: Findings,
  ) {}

  take(side: Side, tick: Tick, value: Value | undefined): void {
    if (value === undefined) return;
    const { unpaired, rules } = this;
    this.giveUpBefore(tick - rules.reach);
    const [partner] = unpaired;
    if (!partner || partner.side === side) {
      unpaired.push({ side, tick, value });
      return;
    }
    unpaired.shift();
    const [a, b] = side === 0 ? [value, partner.value] : [partner.value, value];
    this.findings.add(partner.tick < rules.from ? tick : partner.tick, a, b, deviationOf(a, b, rules));
  }

  finish(): void {
    this.giveUpBefore(Infinity);
  }

  private giveUpBefore(limit: Tick): void {
    const { unpaired } = this;
    for (; unpaired.length > 0 && unpaired[0].tick < limit; unpaired.shift()) {
      const { side, tick, value } = unpaired[0];
      this.findings.add(tick, side === 0 ? value : undefined, side === 1 ? value : undefined, UNLIKE);
    }
  }
}
