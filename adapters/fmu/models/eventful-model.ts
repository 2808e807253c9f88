import type { OutputSink, Value, Wiring } from 'consort/adapter';
import { Clocks } from '../events/clocks.js';
import { EventMode } from '../events/event-mode.js';
import { Watch } from '../events/thresholds.js';
import { ZenoGuard } from '../events/zeno.js';
import { FmuModel, type Parts } from './fmu-model.js';

/** The most events within the Zeno guard's window, where their causes cannot be told apart. */
const MAX_BURST = 200;

/** An FMU whose events leave at their own time: those of its event mode, its clocks and its thresholds. */
export abstract class EventfulModel extends FmuModel {
  readonly readsAfterSet: boolean;

  protected readonly tick: number;
  protected readonly zeno: ZenoGuard;
  protected eventMode: EventMode | undefined = undefined;
  protected watches: readonly Watch[] = [];
  /** The time up to which the FMU's course is final. */
  protected now: number;
  protected hasEnded = false;
  /** Whether the FMU has had an event of its own that `advance` has yet to report. */
  protected hadEvent = false;
  /** Values of event ports that wait to be read. */
  private readonly news: [port: number, value: unknown][] = [];

  constructor(parts: Parts) {
    super(parts);
    this.readsAfterSet = parts.use.hasEventMode;
    this.tick = parts.context.timeline.toSeconds(1);
    this.zeno = new ZenoGuard(this.tick);
    this.now = this.experiment.start;
  }

  /** Gives the FMU the inputs that wait, in a way that lets it be read afterwards. */
  protected abstract applyInputs(): void;

  override setUp(wiring: Wiring): void {
    super.setUp(wiring);
    const { instance, table, use } = this.parts;
    const sink: OutputSink = { push: (port, value) => this.news.push([port, value]) };
    this.watches = wiring.outputs.flatMap((port) => {
      const threshold = table.thresholds[port - table.variables.length];
      return threshold ? new Watch(instance, threshold, () => sink.push(port, true)) : [];
    });
    if (!use.hasEventMode) return;
    const clocks = new Clocks(instance, table, wiring, sink);
    const resumption = use.kind === 'me' ? 'EnterContinuousTimeMode' : 'EnterStepMode';
    this.eventMode = new EventMode(instance, table.inputVariables, this.writer, clocks, resumption);
  }

  override set(port: number, value: Value): void {
    if (this.eventMode) this.eventMode.take(port, value);
    else super.set(port, value);
  }

  override read(outputs: OutputSink): void {
    if (!this.instance.isInitializing && !this.hasEnded && this.eventMode?.hasInputs) this.applyInputs();
    super.read(outputs);
    for (const [port, value] of this.news.splice(0)) outputs.push(port, value);
  }

  override endInitialization(): void {
    if (this.eventMode) this.eventMode.start(this.now, this.slack);
    else super.endInitialization();
    this.afterEvent();
  }

  /** Times that are this close differ by round-off only. */
  protected get slack(): number {
    return Math.max(this.tick / 1000, 4 * Number.EPSILON * Math.abs(this.now));
  }

  protected get nextEventTime(): number {
    return this.eventMode?.nextTime ?? Infinity;
  }

  protected get isEventDue(): boolean {
    return !this.hasEnded && this.nextEventTime <= this.now + this.slack;
  }

  /** Whether there is something to publish that should not wait for the grid. */
  protected get hasNews(): boolean {
    return this.hadEvent || this.hasEnded || this.news.length > 0;
  }

  /** A grid point can lie a part of a tick past the stop time, which FMUs refuse. */
  protected endOf(time: number, span: number): number {
    return Math.min(time + span, this.experiment.stop ?? Infinity);
  }

  /** Where to stop on the way to `end`: at a planned event if it comes first, or within round-off after. */
  protected boundFor(end: number): number {
    return this.nextEventTime <= end + this.slack ? this.nextEventTime : end;
  }

  /** What `foresee` answers for a stop at this time. Round-off must not push it into the next tick. */
  protected spanTo(stop: number, time: number, span: number): number {
    return stop >= time + span - this.slack ? span : stop - time - this.slack;
  }

  protected handleOwnEvent(): void {
    this.zeno.note(this.now, 'the FMU', MAX_BURST);
    this.hadEvent = true;
    this.handleEvent();
  }

  protected handleEvent(): void {
    this.eventMode?.handle(this.now, this.slack);
    this.afterEvent();
  }

  protected afterEvent(): void {
    this.updateWatches();
    if (this.eventMode?.hasEnded) this.end();
  }

  protected updateWatches(): void {
    for (const watch of this.watches) watch.update();
  }

  protected end(): void {
    this.hasEnded = true;
    this.instance.log.noteEnd(this.now);
  }

  /** The result of `advance`. */
  protected report(): 'ended' | 'event' | undefined {
    const { hasNews } = this;
    this.hadEvent = false;
    if (this.hasEnded) return 'ended';
    return hasNews ? 'event' : undefined;
  }
}
