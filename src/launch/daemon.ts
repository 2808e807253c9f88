import { type LoadOptions, withScenario } from '../scenario/load.js';
import { Roster } from '../scenario/roster.js';
import { namesOf } from '../scenario/scenario.js';
import { refusal } from '../scenario/source.js';
import type { Problem } from '../values/errors.js';
import type { LaunchOverrides } from './launch-file.js';
import type { RunResult } from './outcome.js';
import { type Monitoring, Supervisor } from './supervisor.js';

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
  return withScenario(launch.scenario, options, (loaded) => {
    if (loaded.problems.length > 0) throw refusal(loaded.source, loaded.problems);

    const roster = new Roster([...namesOf(loaded.scenario).entries()]);
    const problems: Problem[] = [];
    const agents = new Set(launch.agents.flatMap((name, at) => roster.find(name, ['agents', at], problems)));
    if (problems.length > 0) throw refusal(source, problems);

    const federation = new Federation(loaded.scenario, { ...launch, agents: [...agents] });
    return new Supervisor(loaded, federation, { ...options, out: launch.out }).run();
  });
}
