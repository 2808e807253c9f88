import { types } from 'node:util';
import { showValue } from 'consort/adapter';
import { distance } from 'fastest-levenshtein';
import type { Report } from './ports.js';

type Members = Readonly<Record<string, unknown>>;

const METHODS = ['timeAdvance', 'output', 'internal', 'external', 'confluent'];

/** Each member of a model, and what `typeof` says of it. */
const MEMBERS = new Map([
  ...METHODS.map((name) => [name, 'function'] as const),
  ['inputs', 'object'],
  ['outputs', 'object'],
  ['components', 'object'],
  ['couplings', 'object'],
  ['lookahead', 'number'],
]);

export const SYNCHRONOUS_HINT = 'Do what must be awaited in the factory, which may be async.';

/** Checks all of a model but its ports, components and couplings. */
export function checkMembers(model: Members, report: Report): void {
  const methods = METHODS.filter((name) => model[name] !== undefined);
  for (const name of methods) checkMethod(name, model[name], report);

  const { lookahead } = model;
  if (lookahead !== undefined && !(typeof lookahead === 'number' && lookahead >= 0)) {
    report(`"lookahead" must be zero or more seconds, or Infinity, not ${showValue(lookahead)}.`);
  }

  const others = otherMembers(model);
  const isMisspelt = reportMisspellings(model, others, report);
  if (model.components !== undefined) {
    for (const name of methods) report(`a coupled model has no ${name}(). Move it into a component.`);
  } else if (isMisspelt) {
    return;
  } else if (model.couplings !== undefined) {
    report('the model has "couplings" but no "components". Add them.');
  } else if (methods.length === 0) {
    const functions = [...others].filter(([, value]) => typeof value === 'function');
    const found = functions.map(([name]) => `${name}()`).join(', ');
    if (found) report(`the model has ${found} but no DEVS method. Name them ${METHODS.join(', ')}.`);
  }
}

function checkMethod(name: string, method: unknown, report: Report): void {
  if (typeof method !== 'function') {
    const hint = name === 'output' ? ' Ports go under "outputs".' : '';
    report(`"${name}" must be a function, not ${showValue(method)}.${hint}`);
  } else if (types.isAsyncFunction(method)) {
    report(`${name}() cannot be async. ${SYNCHRONOUS_HINT}`);
  } else if (types.isGeneratorFunction(method)) {
    report(`${name}() cannot be a generator. Make it a plain function.`);
  }
}

/**
 * A model may hold state and helpers under any name. So a name counts as misspelt only when it is close to
 * a member that is missing and holds the same kind of value: `interval: 5` is not a slip for `internal()`.
 */
function reportMisspellings(model: Members, others: ReadonlyMap<string, unknown>, report: Report): boolean {
  let found = false;
  for (const [name, value] of others) {
    for (const [member, kind] of MEMBERS) {
      if (model[member] !== undefined || typeof value !== kind) continue;
      if (distance(name.toLowerCase(), member.toLowerCase()) > 2) continue;
      report(`the model has "${name}" but no "${member}". Did you mean "${member}"? If not, rename it.`);
      found = true;
      break;
    }
  }
  return found;
}

/** The fields and methods that DEVS does not name, inherited ones included. Getters are not run. */
function otherMembers(model: object): Map<string, unknown> {
  const others = new Map<string, unknown>();
  // The last link of the chain is `Object.prototype`.
  for (let holder = model; Object.getPrototypeOf(holder); holder = Object.getPrototypeOf(holder)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      if (name !== 'constructor' && !MEMBERS.has(name) && !others.has(name)) others.set(name, value);
    }
  }
  return others;
}
