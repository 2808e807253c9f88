import { InputError } from '../values/errors.js';
import { PORT_TYPES, type Port } from '../values/port.js';
import { showValue } from '../values/value.js';
import type { ModelArtifact } from './contract.js';

const CONTROLS = ['getNextEventTime', 'executeModel', 'setInputEvent', 'getOutputEvent'] as const;

/** Checks what an adapter's `open` returned, since plain JavaScript has no compiler to do it. */
export function checkShape(opened: unknown): asserts opened is ModelArtifact {
  const model = (opened ?? {}) as Partial<ModelArtifact>;
  const { lookahead = 0 } = model;
  const faults = [
    ...CONTROLS.filter((control) => typeof model[control] !== 'function').map((name) => `lacks ${name}()`),
    ...portFaults('inputs', model.inputs),
    ...portFaults('outputs', model.outputs),
  ];
  if (!(lookahead >= 0 && Math.floor(lookahead) === lookahead)) {
    faults.push(`has the lookahead ${showValue(lookahead)}, which is no whole number of ticks`);
  }
  if (faults.length > 0) {
    throw new InputError(faults.map((fault) => ({ path: ['adapter'], message: `its model ${fault}.` })));
  }
}

function portFaults(side: string, ports: readonly Port[] | undefined): string[] {
  if (!Array.isArray(ports)) return [`lacks the array "${side}" of { name, type, kind }`];
  const names = new Set<string>();
  return ports.flatMap((port: Partial<Port> | undefined) => {
    const { name, type, kind } = port ?? {};
    if (
      typeof name !== 'string' ||
      !type ||
      !PORT_TYPES.includes(type) ||
      (kind !== 'signal' && kind !== 'event')
    ) {
      return `has ${showValue(port)} among its ${side}; a port needs a name, a type and a kind (signal or event)`;
    }
    if (names.has(name)) return `has two ${side} named "${name}"`;
    names.add(name);
    return [];
  });
}
