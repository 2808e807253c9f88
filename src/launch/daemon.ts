import { type LoadOptions, logWarning, withScenario } from '../scenario/load.js';
import { Roster } from '../scenario/roster.js';
import { namesOf, type Scenario } from '../scenario/scenario.js';
import { refusal } from '../scenario/source.js';
import type { Problem } from '../values/errors.js';
import type { FederationSettings } from './federation/settings.js';
import type { Launch, LaunchOverrides } from './launch-file.js';
import type { Monitoring } from './monitoring.js';
import type { RunResult } from './outcome.js';
import { Supervisor } from './supervisor.js';

export interface DaemonOptions extends LaunchOverrides, Monitoring, Omit<LoadOptions, 'folder'> {
  readonly force?: boolean;
}

/**
 * Runs the agents that a launch file gives this machine, together with the other machines' daemons, which
 * may start earlier or later. Resolves when the whole run has completed, and rejects as `run` does.
 */
export async function daemon(launchFile: string, options: DaemonOptions = {}): Promise<RunResult> {
  const { readLaunchFile } = await import('./launch-file.js');
  const { Federation } = await import('./federation/federation.js');
  const { launch, source } = readLaunchFile(launchFile, options);
  logWarning(source, options.onLog);
  return withScenario(launch.scenario, options, (loaded) => {
    if (loaded.problems.length > 0) throw refusal(loaded.source, loaded.problems);

    const problems: Problem[] = [];
    const share = shareOf(launch, loaded.scenario, problems);
    if (problems.length > 0) throw refusal(source, problems);

    const federation = new Federation(loaded.scenario, { ...launch, ...share });
    return new Supervisor(loaded, federation, { ...options, out: launch.out }).run();
  });
}

/** This machine's agents, and which of them share a process. */
function shareOf(
  launch: Launch,
  scenario: Scenario,
  problems: Problem[],
): Pick<FederationSettings, 'agents' | 'groups'> {
  const names = namesOf(scenario);
  const roster = new Roster([...names.entries()]);
  const agents = new Set<number>();
  const groups: number[][] = [];
  for (const [at, entry] of launch.agents.entries()) {
    const path = ['agents', at];
    const found = Array.isArray(entry)
      ? entry.flatMap((name, inner) => roster.find(name, [...path, inner], problems))
      : roster.find(entry, path, problems);
    for (const agent of found) agents.add(agent);
    const group = [...new Set(found)].sort((a, b) => a - b);
    if (!Array.isArray(entry) || group.length < 2) continue;
    const twice = group.find((agent) => groups.some((earlier) => earlier.includes(agent)));
    if (twice !== undefined)
      problems.push({ path, message: `"${names[twice]}" is in two processes. Keep it in one inner list.` });
    if (scenario.recovery) {
      const message = 'with "recovery: replay", each agent needs a process of its own. List them one by one.';
      problems.push({ path, message });
    }
    groups.push(group);
  }
  return { agents: [...agents], groups };
}
