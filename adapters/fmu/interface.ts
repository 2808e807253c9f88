import { InputError, type Problem } from 'consort/adapter';
import type { FmuInterface, ModelDescription } from './description/model-description.js';
import { isClocked, type Variable } from './description/variable.js';
import type { Options } from './options.js';

const NAMES = { cs: 'co-simulation', me: 'model exchange' };

/** The interface that the keys ask for, with only the abilities that the run will use. */
export function chooseInterface({ interfaces }: ModelDescription, keys: Options): FmuInterface {
  if (interfaces.length === 0) {
    throw new InputError(
      'it offers neither co-simulation nor model exchange, and Consort does not run scheduled execution. ' +
        'Export it again for one of the two.',
    );
  }
  const chosen = interfaces.find(({ kind }) => kind === (keys.interface ?? kind));
  if (!chosen) {
    const message = `it offers only ${NAMES[interfaces[0].kind]}. Remove "interface".`;
    throw new InputError({ path: ['interface'], message });
  }
  const hasEventMode = chosen.kind === 'me' || (chosen.hasEventMode && keys.eventMode);
  return {
    ...chosen,
    hasEventMode,
    returnsEarly: chosen.returnsEarly && hasEventMode && chosen.variableSteps,
    savesState: chosen.savesState && chosen.variableSteps && keys.rollback,
  };
}

/** Refuses keys that would have no effect. */
export function checkSolverKeys({ kind }: FmuInterface, keys: Options): void {
  const problems: Problem[] = [];
  if (keys.solver && kind === 'cs') {
    const message = 'a co-simulation FMU has its own solver. Remove "solver", or add "interface: me".';
    problems.push({ path: ['solver'], message });
  }
  if (keys.solverStep !== undefined && keys.solver !== 'rk4') {
    problems.push({
      path: ['solverStep'],
      message: '"solverStep" is for "solver: rk4". Add that, or remove it.',
    });
  }
  if (problems.length > 0) throw new InputError(problems);
}

/** Clocks tick only in event mode, so without it they and their variables are out of reach. */
export function reachableVariables(variables: readonly Variable[], use: FmuInterface): readonly Variable[] {
  return use.hasEventMode ? variables : variables.filter((variable) => !isClocked(variable));
}
