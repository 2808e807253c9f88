import { InputError, type Log, type Problem } from 'consort/adapter';

/** Where an element was written. */
export type Location = Required<Pick<Problem, 'file' | 'line' | 'column'>>;

export function fault(at: Location, message: string): InputError {
  return new InputError({ ...at, message });
}

/** Gathers the problems of a system, so that one reading lists them all. */
export class Findings {
  private readonly problems = new Map<string, Problem>();
  private readonly warned = new Set<string>();

  constructor(private readonly log: Log) {}

  /** Does one part of the reading. If that is refused, the rest can go on. */
  async attempt<T>(part: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await part();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const problem of error.problems) this.problems.set(JSON.stringify(problem), problem);
      return undefined;
    }
  }

  /** Says each thing once, at the first place where it applies. */
  warn({ file, line, column }: Location, message: string): void {
    if (!this.warned.has(message)) this.log.warn(`${file}:${line}:${column} ${message}`);
    this.warned.add(message);
  }

  throwIfAny(): void {
    if (this.problems.size > 0) throw new InputError([...this.problems.values()]);
  }
}
