import { z } from 'zod';
import { PORT_TYPES, type Port, type PortKind, type PortType } from '../values/port.js';
import { validate } from '../values/validate.js';
import { showValue } from '../values/value.js';

/** A port as a user's module declares it: its type, or the long form. The kind is `event` unless stated. */
export type PortDeclaration =
  PortType | { readonly type: PortType; readonly unit?: string; readonly kind?: PortKind };

const longForm = z.strictObject({
  type: z.enum(PORT_TYPES),
  unit: z.string().min(1).optional(),
  kind: z.enum(['event', 'signal']).default('event'),
});

/** The ports under a model's `inputs` or `outputs`. A faulty one is kept as `any`, so it is reported once. */
export function readPorts(
  declared: unknown,
  side: 'input' | 'output',
  report: (fault: string) => void,
): Port[] {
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
