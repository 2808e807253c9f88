import { PULSE, REACHED, readActivity } from '../magent/probe.js';
import { namesOf, type Scenario, timelineOf } from '../scenario/scenario.js';
import type { Tick, Timeline } from '../values/time.js';
import type { HostProcess } from './host-process.js';

interface Sighting {
  readonly pulse: number;
  readonly reached: Tick;
  readonly activity: ReturnType<typeof readActivity>;
  /** When any of the above last changed. */
  readonly since: number;
}

/** Reads the hosts' probes, to say how far a run is and why it stands still. */
export class Watchdog {
  private readonly names: readonly string[];
  private readonly timeline: Timeline;
  private readonly sightings = new Map<HostProcess, Sighting>();
  private patienceMs: number;

  constructor(
    scenario: Scenario,
    private readonly hosts: readonly HostProcess[],
    private readonly stallMs: number,
  ) {
    this.names = namesOf(scenario);
    this.timeline = timelineOf(scenario.time);
    this.patienceMs = stallMs;
  }

  /** The seconds that all agents here have reached. */
  look(): number {
    const { start, stop } = this.timeline;
    let least = stop;
    for (const host of this.hosts) {
      const probe = host.readProbe();
      const now = {
        pulse: probe[PULSE],
        reached: Math.max(probe[REACHED], start),
        activity: readActivity(probe),
      };
      const last = this.sightings.get(host);
      const isStill =
        last?.pulse === now.pulse &&
        last.reached === now.reached &&
        last.activity?.agent === now.activity?.agent;
      this.sightings.set(host, { ...now, since: isStill ? last.since : performance.now() });
      least = Math.min(least, now.reached);
    }
    return this.timeline.toSeconds(least);
  }

  /** An explanation if nothing has moved for a while, and again each time that while has doubled. */
  explainStall(hasStarted: boolean): string | undefined {
    const now = performance.now();
    const stillMs = now - Math.max(...[...this.sightings.values()].map(({ since }) => since));
    if (this.sightings.size === 0) return undefined;
    if (stillMs < this.stallMs) this.patienceMs = this.stallMs;
    if (stillMs < this.patienceMs) return undefined;
    this.patienceMs *= 2;
    const busy: string[] = [];
    const waiting: { reached: Tick; text: string }[] = [];
    for (const [host, { activity, reached, since }] of this.sightings) {
      const at = `at ${this.timeline.format(Math.min(reached, this.timeline.stop))} s`;
      if (activity) {
        const seconds = Math.round((now - since) / 1000);
        busy.push(`"${this.names[activity.agent]}" has been inside ${activity.call} ${at} for ${seconds} s`);
      } else if (hasStarted && reached <= this.timeline.stop) {
        waiting.push({ reached, text: `"${this.names[host.command.agents[0]]}" waits ${at}` });
      }
    }
    const first = waiting.sort((a, b) => a.reached - b.reached).slice(0, 5);
    const parts = [...busy, ...first.map(({ text }) => text)];
    return parts.length > 0
      ? `no progress for ${Math.round(stillMs / 1000)} s: ${parts.join('; ')}.`
      : undefined;
  }
}
