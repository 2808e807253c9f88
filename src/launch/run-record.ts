import { version } from '../artifacts/installation.js';
import { FORMAT_VERSION, type Manifest, writeManifest } from '../observation/manifest.js';
import { claimDestination, type Destination, resultFileName } from '../observation/results-folder.js';
import { resolveScenario, scenarioHash } from '../scenario/resolved.js';
import { observerAt } from '../scenario/scenario.js';
import type { RunResult } from './outcome.js';
import type { Placement } from './placement.js';
import type { Site } from './site.js';

type State = Pick<Manifest, 'status' | 'timeReached' | 'error' | 'agents'>;

/** A run's results folder, with a manifest that follows the run. */
export class RunRecord {
  readonly out: string;
  /** The epoch of the last manifest written. */
  epoch = 0;
  private readonly began = performance.now();
  private readonly startedAt = new Date().toISOString();

  constructor(
    destination: Destination,
    private readonly site: Site,
    private readonly placement: Placement,
  ) {
    const { scenario, crew } = site;
    const local = crew.posts.flatMap(({ command }) => command.agents);
    const own = local.flatMap((position) => observerAt(scenario, position) ?? []).map(resultFileName);
    const others = scenario.observers.map(resultFileName).filter((name) => !own.includes(name));
    this.out = claimDestination(destination, own, others);
  }

  write({ agents, ...state }: State): RunResult {
    const { scenario, graph, epoch } = this.site;
    const observers = scenario.observers.map((observer, at) => {
      const couplings = graph?.couplings.filter(({ target }) => target === scenario.firstObserver + at) ?? [];
      const ports = couplings.map(({ input: { name, type, kind, unit } }) => ({ name, type, kind, unit }));
      return [observer.name, { file: resultFileName(observer), ports }];
    });
    const manifest: Manifest = {
      formatVersion: FORMAT_VERSION,
      ...state,
      wallSeconds: (performance.now() - this.began) / 1000,
      consortVersion: version,
      placement: this.placement.name,
      control: state.status === 'running' ? this.placement.control : undefined,
      startedAt: this.startedAt,
      scenarioHash: scenarioHash(scenario),
      scenario: resolveScenario(scenario),
      changes: scenario.changes.filter((change) => 'at' in change),
      leftEarly: this.site.retiredAt === undefined ? undefined : true,
      observers: Object.fromEntries(observers),
      agents,
    };
    writeManifest(this.out, manifest);
    this.epoch = epoch;
    return { out: this.out, manifest };
  }
}
