import type { Port } from 'consort/adapter';

/** Takes one fault of a model's definition, as whole sentences. */
export type Report = (message: string) => void;

/** Why two ports inside a coupled model cannot be joined, if they cannot. Nothing is converted there. */
export function mismatch(from: Port, to: Port): string | undefined {
  if (!carries(from.type, to.type)) return `joins type ${from.type} to ${to.type}. Give both the same type.`;
  if (from.unit === undefined || to.unit === undefined || from.unit === to.unit) return undefined;
  return `joins ${from.unit} to ${to.unit}, but units convert only between agents. Give both the same unit.`;
}

function carries(from: string, to: string): boolean {
  if (from.endsWith('[]') && to.endsWith('[]')) return carries(from.slice(0, -2), to.slice(0, -2));
  return from === to || from === 'any' || to === 'any' || (from === 'integer' && to === 'real');
}
