import {
  NOBODY,
  OWN_PROMISE,
  PROMISED,
  PULSE,
  REACHED,
  readActivity,
  WAITS_FOR,
} from '../../magent/probe.js';
import type { Timeline } from '../../values/time.js';
import type { Post } from '../crew/post.js';
import type { Work } from '../host/protocol.js';

/** What an agent was doing at one moment. Times are simulated seconds. */
export interface Sighting {
  readonly agent: string;
  /** If the agent shares its thread: the first agent there, by whose name others wait for them all. */
  readonly leader?: string;
  /** Every tag before this is done. */
  readonly time: number;
  /** It will make no output before this. */
  readonly promise: number;
  readonly state: 'busy' | 'waiting' | 'ready' | 'paused' | 'pacing' | 'finished';
  /** If busy, the call that it is inside. */
  readonly call?: string;
  /** If waiting: for which agent, and what that has promised. With no promise, it waits for a consumer to catch up. */
  readonly waitsFor?: string;
  readonly promised?: number;
  /** Wall-clock seconds since it last made progress. */
  readonly still: number;
  /** Its machine, process and thread, and the work done there. */
  readonly host?: string;
  readonly work?: Work;
}

export interface Outlook {
  readonly names: readonly string[];
  readonly isHeld: boolean;
  /** In real time, the tick that is due. */
  readonly due: number | undefined;
}

/** Reads hosts' probes, and remembers when each last changed. A host of many agents shows the one at work. */
export class Lookout {
  private readonly marks = new Map<Post, { readonly mark: string; readonly since: number }>();

  constructor(private readonly timeline: Timeline) {}

  sight(post: Post, { names, isHeld, due = Infinity }: Outlook): Sighting {
    const { start, stop } = this.timeline;
    const seconds = (tick: number): number => this.timeline.toSeconds(Math.min(Math.max(tick, start), stop));
    const probe = post.host.readProbe();
    const activity = readActivity(probe);
    let state: Sighting['state'] = probe[WAITS_FOR] === NOBODY ? 'ready' : 'waiting';
    if (activity) state = 'busy';
    else if (isHeld) state = 'paused';
    else if (Math.min(probe[REACHED], stop) > due) state = 'pacing';
    else if (probe[REACHED] > stop) state = 'finished';

    // Standing still is no fault in an agent that is held back.
    const mark = `${probe[PULSE]} ${probe[REACHED]} ${activity?.agent}`;
    if (this.marks.get(post)?.mark !== mark || state === 'paused' || state === 'pacing') {
      this.marks.set(post, { mark, since: performance.now() });
    }
    const waits = state === 'waiting';
    return {
      agent: names[activity?.agent ?? post.command.agents[0]],
      leader: post.command.agents.length > 1 ? names[post.command.agents[0]] : undefined,
      time: seconds(probe[REACHED]),
      promise: seconds(Math.max(probe[OWN_PROMISE], probe[REACHED])),
      state,
      call: activity?.call,
      waitsFor: waits ? names[probe[WAITS_FOR]] : undefined,
      promised: waits && !Number.isNaN(probe[PROMISED]) ? seconds(probe[PROMISED]) : undefined,
      still: (performance.now() - (this.marks.get(post)?.since ?? 0)) / 1000,
      host: post.host.label,
      work: post.work,
    };
  }
}
