/** The contract of `artifacts/contract.ts`, as far as it can be seen from outside a model. */
const RULES = {
  shape: 'A model has ports and the four controls',
  answers: 'Every call returns, also for inputs before, at and between internal events',
  time: 'The next event is at a whole tick that is not in the past, and time advances',
  source: 'Only an internal event makes outputs',
  outputs: "An output names a port and has that port's type",
  lookahead: 'A declared lookahead holds',
  sampler: 'A declared sampler can take its inputs late',
  repeatable: 'The same inputs give the same run',
  isolated: 'Two models share no state',
  horizon: 'executeUntil stops before its horizon',
  equivalent: 'executeUntil gives the outputs that executeModel gives',
  close: 'A model closes, after a run or without one',
} as const;

export type Rule = keyof typeof RULES;

export interface Breach {
  readonly rule: Rule;
  /** What the model did, and what to change. */
  readonly detail: string;
}

/** An adapter breaks the contract. The message lists each broken rule with the first case found. */
export class ConformanceError extends Error {
  override readonly name = 'ConformanceError';

  constructor(readonly breaches: readonly Breach[]) {
    const lines = breaches.map(({ rule, detail }) => `- ${RULES[rule]}. But ${detail}`);
    super(['The adapter breaks the contract:', ...lines].join('\n'));
  }
}

/** Ends a trial that cannot go on. Its cause is already among the findings. */
export class Abandoned extends Error {}

/** The first breach of each rule. */
export class Findings {
  private readonly details = new Map<Rule, string>();

  add(rule: Rule, detail: string): void {
    if (!this.details.has(rule)) this.details.set(rule, detail);
  }

  abandon(rule: Rule, detail: string): never {
    this.add(rule, detail);
    throw new Abandoned();
  }

  throwIfAny(): void {
    if (this.details.size === 0) return;
    throw new ConformanceError([...this.details].map(([rule, detail]) => ({ rule, detail })));
  }
}
