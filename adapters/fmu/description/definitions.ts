import type { UnitDefinition } from 'consort/adapter';
import { narrow, type Variable, type Version } from './variable.js';
import { child, children, type Element } from './xml.js';

/** The attributes of a `<BaseUnit>` that are exponents, in FMI and SSP alike. */
export const BASE_UNITS = ['kg', 'm', 's', 'A', 'K', 'mol', 'cd', 'rad'];

type DeclaredType = Pick<Element, 'attributes'> & Pick<Variable, 'items'>;

export function readTypes(root: Element, version: Version): Map<string | undefined, DeclaredType> {
  const types = new Map<string | undefined, DeclaredType>();
  for (const definition of child(root, 'TypeDefinitions')?.children ?? []) {
    const typed = version === 3 ? definition : definition.children[0];
    if (!typed || !definition.attributes.name) continue;
    const items = new Map<string, number | bigint>();
    for (const [position, { attributes }] of children(typed, 'Item').entries()) {
      const value = version === 1 ? position + 1 : readNumber(attributes.value);
      if (attributes.name !== undefined && value !== undefined) items.set(attributes.name, value);
    }
    types.set(definition.attributes.name, {
      attributes: typed.attributes,
      items: items.size > 0 ? items : undefined,
    });
  }
  return types;
}

export function readUnits(root: Element): Map<string | undefined, UnitDefinition> {
  const units = new Map<string | undefined, UnitDefinition>();
  for (const unit of children(child(root, 'UnitDefinitions'), 'Unit')) {
    const base = child(unit, 'BaseUnit')?.attributes;
    if (!base || !unit.attributes.name) continue;
    const exponents = BASE_UNITS.map((name) => [name, Number(base[name])] as const);
    units.set(unit.attributes.name, {
      exponents: Object.fromEntries(exponents.filter(([, exponent]) => exponent)),
      factor: Number(base.factor) || 1,
      offset: Number(base.offset) || 0,
    });
  }
  return units;
}

/** Undefined for anything but a finite number: `INF` as a bound is no bound. */
export function readNumber(text: string | undefined): number | bigint | undefined {
  if (!text) return undefined;
  if (/^-?\d+$/.test(text)) return narrow(BigInt(text));
  return Number.isFinite(Number(text)) ? Number(text) : undefined;
}
