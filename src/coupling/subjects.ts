/** A run's name as one subject token, whatever characters it has. */
function token(run: string): string {
  return run.replace(/[^A-Za-z0-9_-]/gu, (character) => `%${Buffer.from(character).toString('hex')}`);
}

/** Where the machines of a run announce themselves. */
export function machinesSubject(run: string): string {
  return `consort.${token(run)}.machines`;
}

/** Where an agent receives frames. A machine's id is new at each launch, which keeps stale frames out. */
export function agentSubject(run: string, machine: string, agent: number): string {
  return `consort.${token(run)}.frames.${machine}.${agent}`;
}
