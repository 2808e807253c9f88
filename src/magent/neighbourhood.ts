import type { EventSink } from '../coupling/coupling.js';
import type { Frame, FrameEvent } from '../coupling/frame.js';
import { after, earliest, isBefore, latest, NEVER, type Tag } from '../values/tag.js';
import type { Tick } from '../values/time.js';
import { CycleWatch } from './cycle-watch.js';
import { channelsOf, cycleOf, type Graph } from './graph.js';
import { Neighbour } from './neighbour.js';
import type { RemoteEnds } from './wiring.js';

/**
 * A group's neighbours in other threads: who they are, and what their frames have brought and promised.
 * From here down, a group counts as one agent, known by its leader.
 */
export class Neighbourhood implements RemoteEnds {
  readonly all = new Map<number, Neighbour>();
  /**
   * The same as a list. What runs for each frame counts through it, since iterators are several times slower
   * until the code has been compiled, which takes thousands of frames.
   */
  list: readonly Neighbour[] = [];
  /** Undefined if the agent is on no cycle. */
  watch: CycleWatch | undefined;
  /** The least promise of the input channels from inside the agent's cycle, and of all the others. */
  promisedInside = NEVER;
  promisedOutside = NEVER;

  /** By coupling. */
  private readonly inlets: EventSink[] = [];
  /** For each past epoch, the tag up to which its promises still hold. */
  private readonly limits = new Map<number, Tag>();
  /** Frames of an epoch that has not begun here yet. */
  private early: [number, Frame][] = [];

  constructor(
    private readonly self: number,
    private graph: Graph,
    start: Tick,
  ) {
    this.connect({ tick: start, microstep: 0 });
  }

  get epoch(): number {
    return this.graph.epoch;
  }

  /**
   * Moves to a graph that differs from `tick` on. No agent that the change can reach has got that far, so
   * it is enough that all promises beyond it are taken back and made again.
   */
  amend(graph: Graph, tick: Tick, wire: () => void): void {
    const from = { tick, microstep: 0 };
    this.limits.set(this.epoch, from);
    for (const [epoch, limit] of this.limits) this.limits.set(epoch, earliest(limit, from));
    for (const [position, neighbour] of this.all) {
      if (graph.agents[position].isRetired || graph.agents[this.self].isRetired) this.all.delete(position);
      else neighbour.retract(from);
    }
    this.graph = graph;
    this.connect(from);
    wire();
    const early = this.early;
    this.early = [];
    for (const [sender, frame] of early) this.receive(sender, frame);
  }

  /** Returns false for a frame that no honest neighbour could have sent, and then changes nothing. */
  receive(from: number, frame: Frame): boolean {
    if (frame.epoch > this.epoch) return this.early.push([from, frame]) > 0;
    const neighbour = this.all.get(from);
    // What was under way when the channel ended.
    if (!neighbour) return frame.epoch < this.epoch;
    // An agent that was restarted may repeat events.
    const repeated = neighbour.received - frame.first;
    if (repeated < 0) return false;
    const { events } = frame;
    for (let at = repeated; at < events.length; at++) if (!this.isSound(events[at], neighbour)) return false;

    for (let at = repeated; at < events.length; at++) {
      const { 0: coupling, 1: tick, 2: microstep, 3: value } = events[at];
      this.inlets[coupling].put(tick, microstep, value);
      neighbour.inbound.count({ tick, microstep }, value);
      neighbour.received++;
    }
    neighbour.outbound.release(frame.passed);
    const limit = this.limits.get(frame.epoch);
    neighbour.promised = latest(neighbour.promised, limit ? earliest(frame.promise, limit) : frame.promise);
    if (!limit) neighbour.isWatching = frame.watching;
    if (!limit && frame.report && neighbour.isInCycle) this.watch?.survey.record(from, frame.report);
    this.gatherPromises();
    return true;
  }

  sinkTo(coupling: number): EventSink {
    const neighbour = this.all.get(this.graph.couplings[coupling].target);
    return {
      put: (tick, microstep, value) => {
        const arrival = { tick, microstep };
        neighbour?.enqueue(coupling, arrival, value);
        if (neighbour?.isInCycle) this.watch?.noteSent(arrival);
      },
    };
  }

  deliverTo(inlet: EventSink, coupling: number): void {
    this.inlets[coupling] = inlet;
  }

  private isSound({ 0: coupling, 1: tick, 2: microstep }: FrameEvent, sender: Neighbour): boolean {
    return (
      this.inlets[coupling] !== undefined &&
      this.graph.couplings[coupling].source === sender.position &&
      !isBefore({ tick, microstep }, sender.promised)
    );
  }

  private connect(start: Tag): void {
    const { graph, self } = this;
    const channels = channelsOf(graph);
    const members = cycleOf(channels, self);
    for (const [source, delay] of channels.into[self]) {
      const neighbour = this.meet(source);
      if (!neighbour.isSource) neighbour.promised = after(start, delay);
      neighbour.isSource = true;
    }
    for (const [target, delay] of channels.from[self]) this.meet(target).delay = delay;
    for (const member of members) if (member !== self) this.meet(member).isInCycle = true;
    this.watch = members.length > 0 ? new CycleWatch(graph, channels, self, members) : undefined;
    this.list = [...this.all.values()];
    this.gatherPromises();
  }

  private meet(position: number): Neighbour {
    const neighbour =
      this.all.get(position) ?? new Neighbour(position, this.graph.agents[position].isObserver);
    this.all.set(position, neighbour);
    return neighbour;
  }

  private gatherPromises(): void {
    let inside = NEVER;
    let outside = NEVER;
    for (let at = 0; at < this.list.length; at++) {
      const { promised, isInCycle } = this.list[at];
      if (isInCycle) inside = earliest(inside, promised);
      else outside = earliest(outside, promised);
    }
    if (isBefore(this.promisedOutside, outside)) this.watch?.noteProgress();
    this.promisedInside = inside;
    this.promisedOutside = outside;
  }
}
