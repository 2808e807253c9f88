import type { FmuLog } from './fmu-log.js';
import { type Binding, type Experiment, type Instantiation, Status } from './native/binding.js';

/** `corrupt` follows a fatal status, after which the standard allows no call at all. */
type Mode = 'absent' | 'instantiated' | 'initializing' | 'running' | 'failed' | 'corrupt';

const STATUS_NAMES = ['OK', 'Warning', 'Discard', 'Error', 'Fatal', 'Pending'];

/** The life of one FMU instance. It turns bad statuses into errors, and knows which clean-up is allowed. */
export class Instance {
  private mode: Mode = 'absent';

  constructor(
    readonly binding: Binding,
    private readonly log: FmuLog,
  ) {}

  get isInitializing(): boolean {
    return this.mode === 'initializing';
  }

  instantiate(settings: Omit<Instantiation, 'onMessage'>): void {
    const onMessage = (status: number, message: string): void => this.log.record(status, message);
    const created = this.binding.instantiate({ ...settings, onMessage });
    this.mode = created ? 'instantiated' : 'failed';
    if (!created) throw new Error(`the FMU refused to be instantiated. ${this.log.explanation()}`);
  }

  enterInitialization(experiment: Experiment): void {
    this.check(this.binding.enterInitialization(experiment), `${this.binding.prefix}EnterInitializationMode`);
    this.mode = 'initializing';
  }

  exitInitialization(): void {
    this.check(this.binding.exitInitialization(), `${this.binding.prefix}ExitInitializationMode`);
    this.mode = 'running';
  }

  /** Returns the time at which the FMU ended, if it asked to. */
  doStep(time: number, span: number): number | undefined {
    const { binding } = this;
    const status = binding.doStep(time, span);
    if (binding.wantsToEnd(status)) return binding.timeReached() ?? time + span;
    if (status === Status.OK) return undefined;
    const call = `${binding.prefix}DoStep from ${time} s by ${span} s`;
    if (status !== Status.Discard) {
      this.check(status, call);
      return undefined;
    }
    const reached = binding.timeReached();
    const progress = reached === undefined ? '' : ` at ${reached} s`;
    throw new Error(`the FMU gave up ${call}${progress}. Try a smaller "step". ${this.log.explanation()}`);
  }

  check(status: number, call: string): void {
    if (status === Status.OK) return;
    if (status === Status.Warning) {
      this.log.noteWarning(call);
      return;
    }
    this.mode = status === Status.Fatal ? 'corrupt' : 'failed';
    const name = STATUS_NAMES[status] ?? `the unknown status ${status}`;
    throw new Error(`the FMU's ${call} returned ${name}. ${this.log.explanation()}`);
  }

  /** @param completed If false, a failure to terminate is not raised, so that it hides no earlier one. */
  close(completed: boolean): void {
    try {
      if (this.mode === 'running') this.check(this.binding.terminate(), `${this.binding.prefix}Terminate`);
    } catch (error) {
      if (completed) throw error;
    } finally {
      if (this.mode !== 'absent' && this.mode !== 'corrupt') this.binding.free();
      this.mode = 'absent';
    }
  }
}
