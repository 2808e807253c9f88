/** A run's name as one subject token, whatever characters it has. */
function token(run: string): string {
  return run.replace(/[^A-Za-z0-9_-]/gu, (character) => `%${Buffer.from(character).toString('hex')}`);
}

/** Every subject of a run lies under this, so one permission covers them. */
function root(run: string): string {
  return `consort.${token(run)}`;
}

/** Where the machines of a run announce themselves. */
export function machinesSubject(run: string): string {
  return `${root(run)}.machines`;
}

/** Where they take orders. */
export function controlSubject(run: string): string {
  return `${root(run)}.control`;
}

export function inboxPrefix(run: string): string {
  return `${root(run)}.replies`;
}

/** Where an agent receives frames. A machine's id is new at each launch, which keeps stale frames out. */
export function agentSubject(run: string, machine: string, agent: number): string {
  return `${root(run)}.frames.${machine}.${agent}`;
}

export function journalStream(run: string): string {
  return `consort-${token(run)}`;
}

/** Under this lie the journal's channels, as `<scenario hash>.<target>.<source>`. */
export function journalSubject(run: string): string {
  return `${root(run)}.journal`;
}
