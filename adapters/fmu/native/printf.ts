import { C_RUNTIME } from './library.js';

/**
 * koffi has no variadic callbacks, but a fixed one can name every place where a caller may put an argument:
 * the integer registers left after the five fixed parameters of FMI's logger, the floating-point registers,
 * and then the stack. Places that the caller did not fill hold junk, which the format never asks for.
 */
interface Convention {
  /** Registers that lie before the stack but never carry a variadic argument. */
  readonly unused: number;
  readonly integers: number;
  readonly floats: number;
}

function callingConvention(): Convention {
  const isArm = process.arch === 'arm64';
  if (process.platform === 'win32') return { unused: 0, integers: 0, floats: 0 };
  if (process.platform === 'darwin' && isArm) return { unused: 3, integers: 0, floats: 0 };
  return { unused: 0, integers: isArm ? 3 : 1, floats: 8 };
}

const { unused, integers, floats } = callingConvention();
const STACK_SLOTS = 24;

/** The C types that stand for `...` in the logger's prototype. */
export const VARIADIC_PARAMETERS: readonly string[] = [
  ...Array(unused + integers).fill('uint64_t'),
  ...Array(floats).fill('double'),
  ...Array(STACK_SLOTS).fill('uint64_t'),
];

/** Takes the arguments in order, as `va_arg` does. Undefined once the captured stack is used up. */
class Arguments {
  private readonly integers: bigint[];
  private readonly floats: number[];
  private readonly stack: bigint[];

  constructor(captured: readonly (number | bigint)[]) {
    const rest = captured.slice(unused);
    this.integers = rest.splice(0, integers).map(BigInt);
    this.floats = rest.splice(0, floats).map(Number);
    this.stack = rest.map(BigInt);
  }

  integer(): bigint | undefined {
    return this.integers.shift() ?? this.stack.shift();
  }

  float(): number | undefined {
    if (this.floats.length > 0) return this.floats.shift();
    const bits = this.stack.shift();
    return bits === undefined ? undefined : new Float64Array(BigUint64Array.of(bits).buffer)[0];
  }

  abandon(): void {
    this.integers.length = this.floats.length = this.stack.length = 0;
  }
}

/** The space flag is left out: "5% slower" in a message is far likelier than "% s" as a conversion. */
const CONVERSION = /%%|%[-+#0]*(?:\*|\d+)?(?:\.(?:\*|\d*))?(?:hh?|ll?|[jztL])?[diuoxXcspnfFeEgGaA]/g;

const snprintf = C_RUNTIME.func(
  `int ${process.platform === 'win32' ? '_snprintf' : 'snprintf'}(void *, size_t, const char *, ...)`,
);
const scratch = Buffer.alloc(8192);

/** Formats a message from the values of `VARIADIC_PARAMETERS`. What cannot be formatted stays as written. */
export function formatVariadic(format: string, captured: readonly (number | bigint)[]): string {
  const args = new Arguments(captured);
  return format.replace(CONVERSION, (written) => {
    if (written === '%%') return '%';
    // A long double travels outside these slots and shifts all that follow. %n would write to memory.
    if (/[Ln]/.test(written)) args.abandon();
    const conversion = written.replaceAll('*', () => String(BigInt.asIntN(32, args.integer() ?? 0n)));
    const isFloat = /[aefg]$/i.test(conversion);
    const value = isFloat ? args.float() : args.integer();
    if (value === undefined) return written;
    const length = snprintf(scratch, scratch.length, conversion, isFloat ? 'double' : 'uint64_t', value);
    return length < 0 ? written : scratch.toString('utf8', 0, Math.min(length, scratch.length - 1));
  });
}
