import { PORT_TYPES, type Port, showValue, validate, z } from 'consort/adapter';

/** Takes one fault of a model's definition, as whole sentences. */
export type Report = (message: string) => void;

const longForm = z.strictObject({
  type: z.enum(PORT_TYPES),
  unit: z.string().min(1).optional(),
  kind: z.enum(['event', 'signal']).default('event'),
});

/** The ports under a model's `inputs` or `outputs`. A faulty one is kept as `any`, so it is reported once. */
export function readPorts(declared: unknown, side: 'input' | 'output', report: Report): Port[] {
  if (declared === undefined) return [];
  if (typeof declared !== 'object' || declared === null || Array.isArray(declared)) {
    const hint = side === 'output' && typeof declared === 'function' ? ' The method is named "output".' : '';
    report(`"${side}s" must map names to types, as in { x: 'real' }, not be ${showValue(declared)}.${hint}`);
    return [];
  }
  return Object.entries(declared).map(([name, form]) => {
    // A bag is a plain object, in which an inherited name would never be absent.
    if (name === '' || name in Object.prototype) report(`an ${side} cannot be named "${name}". Rename it.`);
    const isLong = typeof form === 'object' && form !== null;
    const { value, problems } = validate(longForm, isLong ? { ...form } : { type: form });
    for (const { message } of problems) report(`${side} "${name}": ${message}`);
    return { name, ...(value ?? { type: 'any', kind: 'event' }) };
  });
}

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
