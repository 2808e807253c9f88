import type { UnitDefinition } from 'consort/adapter';
import { BASE_UNITS } from '../fmu/description/definitions.js';
import type { Variable } from '../fmu/description/variable.js';
import { numberIn, required, toInteger } from './attributes.js';
import { all, first, type Node } from './document.js';

/** What a value means at one point on its way: its unit, or the names of its enumeration. */
export interface Quantity extends Partial<Pick<Variable, 'unit' | 'unitDefinition' | 'relative' | 'items'>> {
  /** Whether an SSP file defines the unit. That outranks what Consort knows by the name. */
  readonly isDefined?: boolean;
}

/** What the type element of a connector or a parameter states. `root` holds its file's definitions. */
export function readQuantity(typed: Node | undefined, root: Node): Quantity {
  const named = (name: string | undefined, ...path: string[]): Node | undefined =>
    all(root, ...path).find(({ attributes }) => attributes.name === name);
  if (typed?.name === 'Enumeration') {
    const items = all(named(typed.attributes.name, 'Enumerations', 'Enumeration'), 'Item').map(
      (item) => [required(item, 'name'), toInteger(required(item, 'value'), item.at)] as const,
    );
    return items.length > 0 ? { items: new Map(items) } : {};
  }
  const unit = typed?.attributes.unit?.trim();
  if (!unit) return {};
  const unitDefinition = readDefinition(first(named(unit, 'Units', 'Unit'), 'BaseUnit'));
  return unitDefinition ? { unit, unitDefinition, isDefined: true } : { unit };
}

/** The schema requires the element, so tools write it empty for a unit that they know only by name. */
function readDefinition(base: Node | undefined): UnitDefinition | undefined {
  if (!base || Object.keys(base.attributes).length === 0) return undefined;
  return {
    exponents: Object.fromEntries(BASE_UNITS.map((name) => [name, numberIn(base, name) ?? 0])),
    factor: numberIn(base, 'factor') || 1,
    offset: numberIn(base, 'offset') ?? 0,
  };
}

/** A connector's own statement outranks its variable's. */
export function overlay(variable: Variable, stated: Quantity = {}): Quantity {
  const { unit, unitDefinition, relative, items } = variable;
  const isOther = stated.unit !== undefined && stated.unit !== unit;
  return {
    unit,
    unitDefinition: isOther ? undefined : unitDefinition,
    relative,
    ...stated,
    items: items ?? stated.items,
  };
}
