import { InputError, messageOf, type OutputSink, type Problem } from 'consort/adapter';
import type { Variable } from '../description/variable.js';
import type { Instance } from '../instance.js';
import { Reader } from '../transfer.js';
import { type Condition, parseCondition } from './condition.js';

/** An event port that fires when its condition becomes true. */
export interface Threshold {
  readonly name: string;
  readonly condition: Condition;
}

/** Checks the `events` key. Throws an `InputError` with every fault. */
export function readThresholds(events: Record<string, string>, variables: readonly Variable[]): Threshold[] {
  if (Object.keys(events).length === 0) return [];
  const known = new Map(variables.map((variable) => [variable.name, variable]));
  const problems: Problem[] = [];
  const thresholds = Object.entries(events).flatMap(([name, text]) => {
    const path = ['events', name];
    if (known.has(name)) {
      problems.push({ path, inKey: true, message: `the FMU has a variable "${name}". Choose another name.` });
    }
    try {
      return { name, condition: parseCondition(text, known) };
    } catch (error) {
      problems.push({ path, message: messageOf(error) });
      return [];
    }
  });
  if (problems.length > 0) throw new InputError(problems);
  return thresholds;
}

/** Watches one threshold of a running FMU. */
export class Watch {
  readonly name: string;
  private readonly condition: Condition;
  private readonly reader: Reader;
  private readonly values: number[] = [];
  private readonly sink: OutputSink = {
    push: (at, value) => {
      this.values[at] = Number(value);
    },
  };
  /** False before the start, so a condition that holds from the start fires there. */
  private wasTrue = false;

  constructor(
    instance: Instance,
    { name, condition }: Threshold,
    private readonly fire: () => void,
  ) {
    this.name = name;
    this.condition = condition;
    this.reader = new Reader(instance, condition.variables, [...condition.variables.keys()]);
  }

  /** Whether the condition holds for the FMU as it is, which may be a trial. */
  holds(): boolean {
    this.reader.read(this.sink);
    return this.condition.holds(this.values);
  }

  wouldFire(): boolean {
    return !this.wasTrue && this.holds();
  }

  /** Takes the FMU's present state as final. */
  update(): void {
    const isTrue = this.holds();
    if (isTrue && !this.wasTrue) this.fire();
    this.wasTrue = isTrue;
  }
}
