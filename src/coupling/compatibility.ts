import { InputError } from '../values/errors.js';
import { elementType, isArrayType, type Port, type PortType } from '../values/port.js';
import type { Coupling } from './coupling.js';
import type { Operation } from './operations.js';
import type { Reduction } from './reduce.js';
import { conversionBetween } from './units.js';

/** Follows a value's type and unit from an output to an input. Throws `InputError` where they do not fit. */
export function fitPorts(
  output: Port,
  input: Port,
  operations: readonly Operation[],
  reduce?: Reduction,
): Pick<Coupling, 'conversion' | 'guard'> {
  const conversion = conversionBetween(output, input);
  let type = operations.reduce(typeAfter, output.type);
  if (conversion) type = numericResult(type, `converting "${output.unit}" to "${input.unit}"`, false);
  const wanted = reduce ? typeToReduce(input.type, reduce) : input.type;
  if (!isAssignable(type, wanted)) {
    throw new InputError(
      `it carries ${type}, but ${reduce ? `"reduce: ${reduce}"` : 'the input'} takes ${wanted}. ` +
        'Change a port\'s type, or translate with a "module" operation.',
    );
  }
  const isEnsured = wanted === 'any' || (type === wanted && operations.length === 0);
  return { conversion, guard: isEnsured ? undefined : wanted };
}

function typeAfter(type: PortType, operation: Operation): PortType {
  if ('scale' in operation) return numericResult(type, '"scale"', Number.isInteger(operation.scale));
  if ('offset' in operation) return numericResult(type, '"offset"', Number.isInteger(operation.offset));
  if ('module' in operation || 'withSender' in operation) return 'any';
  if ('addressed' in operation && type !== 'any') {
    throw new InputError(`"addressed" needs { agent, value }, not ${type}. Give the output the type any.`);
  }
  if ('deadband' in operation && !isAssignable(type, 'real')) {
    throw new InputError(`"deadband" needs a number, not ${type}. Remove it, or "pick" a number first.`);
  }
  if (!('pick' in operation) || type === 'any') return type;
  if (typeof operation.pick === 'number' && isArrayType(type)) return elementType(type);
  if (typeof operation.pick === 'number' && type === 'bytes') return 'integer';
  throw new InputError(`${type} has no ${JSON.stringify(operation.pick)} to pick. Remove the operation.`);
}

function numericResult(type: PortType, what: string, keepsIntegers: boolean): PortType {
  const element = elementType(type);
  if (!isAssignable(element, 'real')) throw new InputError(`${what} needs numbers, not ${type}. Remove it.`);
  if (element !== 'integer' || keepsIntegers) return type;
  return isArrayType(type) ? 'real[]' : 'real';
}

/** What each source must carry for the reduced value to suit the input. */
function typeToReduce(input: PortType, reduce: Reduction): PortType {
  if (reduce === 'array' && (input === 'any' || isArrayType(input))) return elementType(input);
  if (reduce !== 'array' && (input === 'any' || input === 'real')) return 'real';
  if (reduce !== 'array' && reduce !== 'mean' && input === 'integer') return 'integer';
  const result = reduce === 'array' ? 'an array' : 'a real';
  throw new InputError(`"reduce: ${reduce}" gives ${result}, but the input takes ${input}. Choose another.`);
}

/** Whether the types can fit. Where `any` is involved, each value is checked as it passes. */
function isAssignable(from: PortType, to: PortType): boolean {
  if (from === to || from === 'any' || to === 'any') return true;
  if (isArrayType(from) && isArrayType(to)) return isAssignable(elementType(from), elementType(to));
  return from === 'integer' && to === 'real';
}
