import type { Log, Port, PortType } from 'consort/adapter';
import { type BaseType, storageKey, type Variable } from './description/variable.js';

const PORT_TYPES: Partial<Record<BaseType, PortType>> = {
  Float32: 'real',
  Float64: 'real',
  Boolean: 'boolean',
  String: 'string',
  Binary: 'bytes',
};

export function portOf({ name, type, unit, unitDefinition, relative }: Variable): Port {
  return {
    name,
    type: PORT_TYPES[type] ?? 'integer',
    kind: 'signal',
    ...(unit && { unit }),
    ...(unitDefinition && { unitDefinition }),
    ...(relative && { relative }),
  };
}

/** Warns where the scenario sets one value under two names. */
export function warnOfAliases(written: readonly Variable[], log: Log): void {
  const names = new Map<string, string>();
  for (const variable of written) {
    const other = names.get(storageKey(variable));
    if (other === undefined) names.set(storageKey(variable), variable.name);
    else log.warn(`"${other}" and "${variable.name}" are one variable of the FMU. The value set last wins.`);
  }
}
