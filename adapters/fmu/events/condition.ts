import { InputError, suggest } from 'consort/adapter';
import { isClocked, type Variable } from '../description/variable.js';

/** A statement about some of an FMU's variables. */
export interface Condition {
  readonly variables: readonly Variable[];
  /** @param values Those of `variables`, with 1 for true and 0 for false. */
  holds(values: ArrayLike<number>): boolean;
}

type Kind = 'number' | 'condition';

interface Term {
  readonly kind: Kind;
  readonly value: (values: ArrayLike<number>) => number;
}

interface Operator {
  readonly precedence: number;
  /** Undefined if either kind will do, as long as both sides agree. */
  readonly takes: Kind | undefined;
  readonly gives: Kind;
  readonly apply: (a: number, b: number) => number | boolean;
}

const OR: Operator = { precedence: 1, takes: 'condition', gives: 'condition', apply: (a, b) => a || b };
const AND: Operator = { precedence: 2, takes: 'condition', gives: 'condition', apply: (a, b) => a && b };
const COMPARISON = { precedence: 3, takes: 'number', gives: 'condition' } as const;
const SUM = { precedence: 4, takes: 'number', gives: 'number' } as const;
const PRODUCT = { ...SUM, precedence: 5 };

const OPERATORS = new Map<string | undefined, Operator>([
  ['or', OR],
  ['||', OR],
  ['and', AND],
  ['&&', AND],
  ['<', { ...COMPARISON, apply: (a, b) => a < b }],
  ['<=', { ...COMPARISON, apply: (a, b) => a <= b }],
  ['>', { ...COMPARISON, apply: (a, b) => a > b }],
  ['>=', { ...COMPARISON, apply: (a, b) => a >= b }],
  ['==', { ...COMPARISON, takes: undefined, apply: (a, b) => a === b }],
  ['!=', { ...COMPARISON, takes: undefined, apply: (a, b) => a !== b }],
  ['+', { ...SUM, apply: (a, b) => a + b }],
  ['-', { ...SUM, apply: (a, b) => a - b }],
  ['*', { ...PRODUCT, apply: (a, b) => a * b }],
  ['/', { ...PRODUCT, apply: (a, b) => a / b }],
]);

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/;
const NAME = /`[^`]+`|der\((?:[^()]|\([^()]*\))*\)|[\p{L}_](?:[\p{L}\d_.]|\[[\d, ]*\])*/u;
const TOKEN = new RegExp(`${NUMBER.source}|${NAME.source}|[<>=!]=|&&|\\|\\||\\S`, 'gu');

/** Throws an `InputError` for anything but a condition on known variables. */
export function parseCondition(text: string, known: ReadonlyMap<string, Variable>): Condition {
  const parser = new Parser(text.match(TOKEN) ?? [], known);
  const { value } = parser.whole();
  return { variables: parser.variables, holds: (values) => value(values) !== 0 };
}

class Parser {
  readonly variables: Variable[] = [];

  constructor(
    private readonly tokens: string[],
    private readonly known: ReadonlyMap<string, Variable>,
  ) {}

  whole(): Term {
    const term = this.expression(0);
    if (this.tokens.length > 0) throw unexpected(this.tokens[0], 'an operator');
    if (term.kind === 'condition') return term;
    throw new InputError('this is a number, not a condition. Compare it with something, as in "T > 40".');
  }

  /** Takes operators for as long as they bind tighter than `floor`. */
  private expression(floor: number): Term {
    let left = this.operand();
    for (;;) {
      const operator = OPERATORS.get(this.tokens[0]);
      if (!operator || operator.precedence <= floor) return left;
      const symbol = this.tokens.shift() as string;
      const kind = operator.takes ?? left.kind;
      const a = valueAs(kind, left, symbol);
      const b = valueAs(kind, this.expression(operator.precedence), symbol);
      left = { kind: operator.gives, value: (values) => Number(operator.apply(a(values), b(values))) };
    }
  }

  private operand(): Term {
    const token = this.tokens.shift();
    if (token === '(') {
      const inner = this.expression(0);
      if (this.tokens[0] !== ')') throw unexpected(this.tokens[0], '")"');
      this.tokens.shift();
      return inner;
    }
    if (token === 'not' || token === '!') {
      const inner = valueAs('condition', this.expression(AND.precedence), token);
      return { kind: 'condition', value: (values) => Number(!inner(values)) };
    }
    if (token === '-' || (token === 'abs' && this.tokens[0] === '(')) {
      const inner = valueAs('number', this.operand(), token);
      return {
        kind: 'number',
        value: (values) => (token === '-' ? -inner(values) : Math.abs(inner(values))),
      };
    }
    if (token === 'true' || token === 'false')
      return { kind: 'condition', value: () => Number(token === 'true') };
    if (token && /^\.?\d/.test(token)) return { kind: 'number', value: () => Number(token) };
    if (token && NAME.test(token)) return this.variable(token.replaceAll('`', ''));
    throw unexpected(token, 'a variable or a number');
  }

  private variable(name: string): Term {
    const variable = this.known.get(name);
    if (!variable) {
      throw new InputError(`the FMU has no variable "${name}". ${suggest(name, [...this.known.keys()])}`);
    }
    const { type, dimensions } = variable;
    if (type === 'String' || type === 'Binary' || dimensions || isClocked(variable)) {
      throw new InputError(`"${name}" cannot be in a condition. Use unclocked, single numbers and booleans.`);
    }
    if (!this.variables.includes(variable)) this.variables.push(variable);
    const at = this.variables.indexOf(variable);
    return { kind: type === 'Boolean' ? 'condition' : 'number', value: (values) => values[at] };
  }
}

function valueAs(kind: Kind, term: Term, operator: string): Term['value'] {
  if (term.kind === kind) return term.value;
  throw new InputError(`"${operator}" is given a ${term.kind} where it needs a ${kind}.`);
}

function unexpected(token: string | undefined, wanted: string): InputError {
  const found = token === undefined ? 'ends' : `has "${token}"`;
  return new InputError(`the condition ${found} where ${wanted} should come. Write one such as "T > 40".`);
}
