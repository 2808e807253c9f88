import { InputError } from 'consort/adapter';
import { elementCount, type Variable } from './description/variable.js';
import type { Assignment } from './transfer.js';

const MAX_ELEMENTS = 2 ** 24;

/** The variables with each array's `shape`, as it is once these structural parameters are set. */
export function withShapes(variables: readonly Variable[], structural: readonly Assignment[]): Variable[] {
  const sizes = new Map<number, number>();
  for (const { reference, start, causality, variability } of variables) {
    if (causality === 'structuralParameter' || variability === 'constant')
      sizes.set(reference, Number(start));
  }
  for (const { variable, value } of structural) sizes.set(variable.reference, Number(value));

  return variables.map((variable) => {
    const shape = variable.dimensions?.map((dimension) =>
      'size' in dimension ? dimension.size : (sizes.get(dimension.reference) ?? Number.NaN),
    );
    if (!shape) return variable;
    if (!shape.every((size) => Number.isInteger(size) && size >= 0)) {
      throw new InputError(
        `the size of "${variable.name}" is neither a constant nor a structural parameter. Export the FMU again.`,
      );
    }
    const shaped = { ...variable, shape };
    if (elementCount(shaped) <= MAX_ELEMENTS) return shaped;
    throw new InputError(`"${variable.name}" has more than ${MAX_ELEMENTS} elements. Make it smaller.`);
  });
}
