import { version } from '../artifacts/installation.js';
import type { Graph } from '../magent/graph.js';
import { FORMAT_VERSION, type Manifest, writeManifest } from '../observation/manifest.js';
import { claimDestination, type Destination, resultFileName } from '../observation/results-folder.js';
import { resolveScenario, scenarioHash } from '../scenario/resolved.js';
import { observerAt, type Scenario } from '../scenario/scenario.js';
import type { RunResult } from './outcome.js';

type State = Pick<Manifest, 'status' | 'timeReached' | 'error' | 'agents'>;

/** A run's results folder, with a manifest that follows the run. */
export class RunRecord {
  readonly out: string;
  private readonly began = performance.now();
  private readonly facts: Omit<Manifest, keyof State | 'wallSeconds' | 'formatVersion'>;

  /** @param local The positions of the agents and observers of this machine. */
  constructor(
    destination: Destination,
    scenario: Scenario,
    placement: string,
    local: readonly number[],
    graph?: Graph,
  ) {
    const own = local.flatMap((position) => observerAt(scenario, position) ?? []).map(resultFileName);
    const others = scenario.observers.map(resultFileName).filter((name) => !own.includes(name));
    this.out = claimDestination(destination, own, others);
    const observers = scenario.observers.map((observer, at) => {
      const couplings = graph?.couplings.filter(({ target }) => target === scenario.agents.length + at) ?? [];
      const ports = couplings.map(({ input: { name, type, kind, unit } }) => ({ name, type, kind, unit }));
      return [observer.name, { file: resultFileName(observer), ports }];
    });
    this.facts = {
      consortVersion: version,
      placement,
      startedAt: new Date().toISOString(),
      scenarioHash: scenarioHash(scenario),
      scenario: resolveScenario(scenario),
      observers: Object.fromEntries(observers),
    };
  }

  write({ agents, ...state }: State): RunResult {
    const wallSeconds = (performance.now() - this.began) / 1000;
    const manifest = { formatVersion: FORMAT_VERSION, ...state, wallSeconds, ...this.facts, agents };
    writeManifest(this.out, manifest);
    return { out: this.out, manifest };
  }
}
