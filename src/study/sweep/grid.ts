import { type Overrides, parseOverrides } from '../../scenario/overrides.js';
import { toJson } from '../../scenario/resolved.js';
import { InputError, isInputError } from '../../values/errors.js';

const MOST_CASES = 100_000;

/** The values to try, by key path. */
export type Axes = Readonly<Record<string, readonly unknown[]>>;

/** Reads `key=a,b,c` arguments. Each value is YAML, and `1..5` stands for those whole numbers. */
export function parseAxes(assignments: readonly string[] = []): Axes {
  const axes = new Map<string, unknown[]>();
  for (const assignment of assignments) {
    const file = `--vary ${assignment}:`;
    const split = assignment.indexOf('=');
    if (split < 1) throw new InputError({ file, message: 'write it as key=a,b,c, such as time.stop=1s,2s.' });
    const key = assignment.slice(0, split).trim();
    if (axes.has(key)) throw new InputError({ file, message: 'that key is varied twice. Give one list.' });
    axes.set(key, parseList(assignment.slice(split + 1), file));
  }
  return Object.fromEntries(axes);
}

/** @param file What an error blames. */
export function parseList(text: string, file: string): unknown[] {
  let items: unknown[];
  try {
    items = parseOverrides([`list=[${text}]`]).list as unknown[];
  } catch (error) {
    if (!isInputError(error)) throw error;
    throw new InputError(error.problems.map((problem) => ({ ...problem, file })));
  }
  return items.flatMap((item) => {
    const range = typeof item === 'string' && /^(-?\d+(?:\.\d+)?)\.\.(-?\d+(?:\.\d+)?)$/.exec(item);
    if (!range) return [item];
    const [first, length] = [Number(range[1]), Number(range[2]) - Number(range[1]) + 1];
    if (!Number.isInteger(first) || !Number.isInteger(length))
      throw new InputError({ file, message: 'a range has whole numbers only. List others, as in 0.1,0.2.' });
    if (length >= 1 && length <= MOST_CASES) return Array.from({ length }, (_, at) => first + at);
    throw new InputError({ file, message: `a range goes upwards, over at most ${MOST_CASES} numbers.` });
  });
}

/** Every combination of the axes' values. The last axis changes fastest. */
export class Grid {
  readonly keys: readonly string[];
  readonly cells: readonly Overrides[];
  /** The positions of a few cells that between them have every value but the seeds. */
  readonly probes: readonly number[];

  /** Throws `InputError`. */
  constructor(axes: Axes, fixed: readonly string[]) {
    const entries = Object.entries(axes);
    for (const [key, values] of entries) checkAxis(key, values, fixed);
    const size = entries.reduce((product, [, { length }]) => product * length, 1);
    if (size > MOST_CASES)
      throw new InputError(`the grid has ${size} cases. Split it into ${MOST_CASES} or fewer.`);
    this.keys = Object.keys(axes);
    this.cells = entries.reduce<Overrides[]>(
      (cells, [key, values]) => cells.flatMap((cell) => values.map((value) => ({ ...cell, [key]: value }))),
      [{}],
    );
    const probed = entries.map(([key, { length }]) => (key === 'seed' ? 1 : length));
    this.probes = Array.from({ length: Math.max(1, ...probed) }, (_, turn) =>
      entries.reduce((position, [, { length }], axis) => position * length + (turn % probed[axis]), 0),
    );
  }
}

/** The option that an error in this axis blames. */
export function flagOf(key: string): string {
  return key === 'seed' ? '--seeds:' : `--vary ${key}:`;
}

export function showCell(cell: Overrides): string {
  const show = (value: unknown): string => (typeof value === 'string' ? value : toJson(value));
  const settings = Object.entries(cell).map(([key, value]) => `${key}=${show(value)}`);
  return settings.join(' ') || 'the only case';
}

function checkAxis(key: string, values: readonly unknown[], fixed: readonly string[]): void {
  const refuse = (message: string): never => {
    throw new InputError({ file: flagOf(key), message });
  };
  if (!Array.isArray(values) || values.length === 0) refuse('has no list of values. Give at least one.');
  if (fixed.includes(key)) refuse(`"${key}" is also set for all cases. Leave out one of the two.`);
  if (new Set(values.map((value) => toJson(value))).size < values.length)
    refuse('has a value twice. Remove one.');
}
