/** The keys and indices that lead to a value in a user's file. */
export type KeyPath = readonly (string | number)[];

/** One thing wrong with the user's input. */
export interface Problem {
  /** What is wrong and what to do next. */
  readonly message: string;
  /** The value at fault. An adapter gives it from its agent's keys on: `['parameters', 'k']`. */
  readonly path?: KeyPath;
  /** Whether the last key of `path` is at fault, and not its value. */
  readonly inKey?: boolean;
  /** Set from `path`, unless the fault lies in another file, such as a table. */
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export function formatProblem({ file, line, column, message }: Problem): string {
  const where = [file, line, column].filter((part) => part !== undefined).join(':');
  return where ? `${where} ${message}` : message;
}

/** Bad input, found before anything runs. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problems: readonly Problem[];

  constructor(problems: string | Problem | readonly Problem[]) {
    const list = typeof problems === 'string' ? [{ message: problems }] : [problems].flat();
    super(list.map(formatProblem).join('\n'));
    this.problems = list;
  }
}

/** Goes by name, because a user's adapter may bring its own copy of this package. */
export function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === 'InputError' && 'problems' in error;
}

/** Why a run that had started did not complete. */
export interface Failure {
  /** A whole sentence that names the agent, where one is at fault. */
  readonly message: string;
  readonly agent?: string;
  /** Simulated seconds. */
  readonly time?: number;
  /** The stack of the exception that a model threw. */
  readonly stack?: string;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
