import {
  type AgentContext,
  type Feedthrough,
  InputError,
  type RecordedPort,
  type Results,
  suggest,
} from 'consort/adapter';

/** An output of the recorded agent, and the observer that has the best record of it. */
export interface Track {
  /** The port's name without the agent's. */
  readonly name: string;
  readonly port: RecordedPort;
  readonly observer: string;
  readonly every?: number;
}

/** In a group, `agent` may name the recorded group, whose members are then paired by index. */
export function recordedName(
  { manifest, folder }: Results,
  asked: string | undefined,
  { name, index }: AgentContext,
): string {
  const { agents } = manifest.scenario;
  const wanted = asked ?? name;
  const candidates = asked && name.endsWith(']') ? [asked, `${asked}[${index}]`] : [wanted];
  const found = candidates.find((candidate) => Object.hasOwn(agents, candidate));
  if (found !== undefined) return found;
  const remedy = `${suggest(wanted, Object.keys(agents))}${asked ? '' : ' Name the one to play with "agent".'}`;
  throw new InputError({
    path: [asked ? 'agent' : 'results'],
    message: `the run in ${folder} had no agent "${wanted}". ${remedy}`,
  });
}

export function findTracks(results: Results, agent: string): Track[] {
  const { observers, scenario } = results.manifest;
  const settingsOf = (observer: string): { format?: string; every?: number } =>
    scenario.observers?.[observer] ?? {};
  const lossOf = (observer: string): number => {
    const { format, every } = settingsOf(observer);
    return every ?? ['jsonl', 'parquet', 'csv'].indexOf(format ?? 'csv') - 3;
  };
  const readable = Object.keys(observers).filter((observer) => results.fileOf(observer) !== undefined);
  const tracks = new Map<string, Track>();
  for (const observer of readable.sort((a, b) => lossOf(a) - lossOf(b))) {
    for (const port of observers[observer].ports) {
      if (!port.name.startsWith(`${agent}.`) || tracks.has(port.name)) continue;
      const name = port.name.slice(agent.length + 1);
      tracks.set(port.name, { name, port, observer, every: settingsOf(observer).every });
    }
  }
  if (tracks.size > 0) return [...tracks.values()];
  throw new InputError({
    path: ['results'],
    message: `no file in ${results.folder} records a port of "${agent}". Run that again with a jsonl observer of its outputs.`,
  });
}

/** The recorded agent's. It makes the models downstream wait for the same microsteps as they did then. */
export function feedthroughOf(tracks: readonly Track[], inputs: readonly string[]): Feedthrough | undefined {
  const recorded = tracks.map(({ port }) => port.feedthrough);
  const { together, yields } = recorded.find(Boolean) ?? {};
  if (together === undefined) return undefined;
  const dependencies = (output: number): number[] => {
    const followed = new Set(recorded[output] && (recorded[output].inputs ?? inputs));
    return [...inputs.keys()].filter((input) => followed.has(inputs[input]));
  };
  return { dependencies, together, yields };
}
