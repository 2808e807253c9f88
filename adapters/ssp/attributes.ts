import { showValue } from 'consort/adapter';
import { narrow } from '../fmu/description/variable.js';
import type { Node } from './document.js';
import { fault, type Location } from './location.js';

const DOUBLE = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function required(node: Node, name: string): string {
  const text = node.attributes[name];
  if (text === undefined) throw fault(node.at, `<${node.name}> has no "${name}". Add one.`);
  return text;
}

/** A finite number, if the attribute is there. */
export function numberIn(node: Node | undefined, name: string): number | undefined {
  const text = node?.attributes[name];
  if (!node || text === undefined) return undefined;
  const number = toReal(text, node.at);
  if (Number.isFinite(number)) return number;
  throw fault(node.at, `"${name}" cannot be ${text}. Give a finite number.`);
}

/** False unless the attribute is there. */
export function flagIn(node: Node, name: string): boolean {
  return toBoolean(node.attributes[name] ?? 'false', node.at);
}

export function toReal(text: string, at: Location): number {
  const word = text.trim();
  if (DOUBLE.test(word)) return Number(word);
  if (/^[+-]?inf(inity)?$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  throw fault(at, `${showValue(text)} is not a number. Write it as in 1500, 0.25 or 1.5e-3.`);
}

export function toInteger(text: string, at: Location): number | bigint {
  if (/^[+-]?\d+$/.test(text.trim())) return narrow(BigInt(text.trim()));
  throw fault(at, `${showValue(text)} is not a whole number. Write its digits only.`);
}

export function toBoolean(text: string, at: Location): boolean {
  const word = text.trim().toLowerCase();
  if (['true', '1', 'false', '0'].includes(word)) return word === 'true' || word === '1';
  throw fault(at, `${showValue(text)} is not a boolean. Write true or false.`);
}
