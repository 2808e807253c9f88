import type { Log } from 'consort/adapter';
import type { Variable } from './description/variable.js';
import { Status } from './native/binding.js';

const REMEMBERED = 10;
/** An FMU that warns at every step would otherwise bury everything else. */
const MAX_WARNINGS = 100;
const FMI2_TYPES: Record<string, string> = { r: 'Float64', i: 'Int32', b: 'Boolean', s: 'String' };

/** Passes an FMU's messages to the agent's log, and remembers the last few to explain a failure. */
export class FmuLog {
  private readonly recent: string[] = [];
  private warnings = 0;

  constructor(
    private readonly log: Log,
    private readonly variables: readonly Variable[],
    private readonly verbose: boolean,
  ) {}

  record(status: number, message: string): void {
    const text = this.nameVariables(message).trimEnd();
    if (this.recent.push(text) > REMEMBERED) this.recent.shift();
    if (status !== Status.OK) this.warn(text);
    else this.log[this.verbose ? 'info' : 'debug'](text);
  }

  /** Makes sure that a call which returned a warning is heard of, even if the FMU never says why. */
  noteWarning(call: string): void {
    if (this.warnings === 0) this.warn(`${call} returned a warning and no reason. Try "debugLog: true".`);
  }

  noteEnd(time: number): void {
    const reason = this.recent.length > 0 ? ` ${this.explanation()}` : '';
    this.log.info(`the FMU asked to end at ${time} s. Its outputs keep their last values.${reason}`);
  }

  /** What to add to the report of a failure. */
  explanation(): string {
    if (this.recent.length > 0) return ['Its last messages:', ...this.recent].join('\n    ');
    return this.verbose ? 'It logged nothing.' : 'It logged nothing. Set "debugLog: true" to hear more.';
  }

  private warn(text: string): void {
    this.warnings++;
    if (this.verbose || this.warnings <= MAX_WARNINGS) this.log.warn(text);
    else if (this.warnings === MAX_WARNINGS + 1) {
      this.log.warn('further warnings of this FMU are left out. Set "debugLog: true" to see them all.');
    }
  }

  /** FMI 1 and 2 write a variable as `#r12#` and FMI 3 as `#12#`. All double a literal `#`. */
  private nameVariables(message: string): string {
    return message.replace(/##|#([ribs]?)(\d+)#/g, (written, letter: string, digits?: string) => {
      if (digits === undefined) return '#';
      const isMeant = ({ reference, type }: Variable): boolean =>
        reference === Number(digits) && (letter === '' || type === FMI2_TYPES[letter]);
      return this.variables.find(isMeant)?.name ?? written;
    });
  }
}
