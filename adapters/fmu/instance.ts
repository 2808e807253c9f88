import type { FmuLog } from './fmu-log.js';
import { type Binding, type Experiment, type Instantiation, type Method, Status } from './native/binding.js';

/** `corrupt` follows a fatal status, after which the standard allows no call at all. */
type Mode = 'absent' | 'instantiated' | 'initializing' | 'running' | 'failed' | 'corrupt';

const STATUS_NAMES = ['OK', 'Warning', 'Discard', 'Error', 'Fatal', 'Pending'];

/** The life of one FMU instance. It turns bad statuses into errors, and knows which clean-up is allowed. */
export class Instance {
  private mode: Mode = 'absent';

  constructor(
    readonly binding: Binding,
    readonly log: FmuLog,
  ) {}

  get isInitializing(): boolean {
    return this.mode === 'initializing';
  }

  get isRunning(): boolean {
    return this.mode === 'running';
  }

  instantiate(settings: Omit<Instantiation, 'onMessage'>): void {
    const onMessage = (status: number, message: string): void => this.log.record(status, message);
    const created = this.binding.instantiate({ ...settings, onMessage });
    this.mode = created ? 'instantiated' : 'failed';
    if (!created) throw this.failure('the FMU refused to be instantiated.');
  }

  enterInitialization(experiment: Experiment): void {
    this.check(this.binding.enterInitialization(experiment), this.binding.nameOf('EnterInitializationMode'));
    this.mode = 'initializing';
  }

  exitInitialization(): void {
    this.method('ExitInitializationMode')();
    this.mode = 'running';
  }

  /** One of the FMU's functions, which throws unless it succeeds. */
  method(name: Method): (...args: unknown[]) => void {
    const [call, label] = [this.binding.method(name), this.binding.nameOf(name)];
    return (...args) => this.check(call(...args), label);
  }

  /** The same for a function that may discard what it is given, and then returns false. */
  trial(name: Method): (...args: unknown[]) => boolean {
    const [call, label] = [this.binding.method(name), this.binding.nameOf(name)];
    return (...args) => {
      const status = call(...args);
      if (status !== Status.Discard) this.check(status, label);
      return status !== Status.Discard;
    };
  }

  check(status: number, call: string): void {
    if (status === Status.OK) return;
    if (status === Status.Warning) {
      this.log.noteWarning(call);
      return;
    }
    this.mode = status === Status.Fatal ? 'corrupt' : 'failed';
    throw this.failure(
      `the FMU's ${call} returned ${STATUS_NAMES[status] ?? `the unknown status ${status}`}.`,
    );
  }

  /** An error that adds the FMU's last messages. */
  failure(message: string): Error {
    return new Error(`${message} ${this.log.explanation()}`);
  }

  /** @param completed If false, a failure to terminate is not raised, so that it hides no earlier one. */
  close(completed: boolean): void {
    try {
      if (this.mode === 'running') this.method('Terminate')();
    } catch (error) {
      if (completed) throw error;
    } finally {
      if (this.mode !== 'absent' && this.mode !== 'corrupt') this.binding.free();
      this.mode = 'absent';
    }
  }
}
