import type { Description } from '../../scenario/description.js';
import { InputError } from '../../values/errors.js';
import { listNames } from '../../values/suggest.js';
import { type Greeting, isEnding, isStatus, PROTOCOL_VERSION, type Status } from './status.js';

/** A machine that falls silent before the run starts is forgotten, so that it can be launched again. */
const FORGET_AFTER_MS = 3000;

export interface Assembly {
  readonly members: readonly Status[];
  /** The id of each agent's machine. */
  readonly machineOf: readonly (string | undefined)[];
  readonly descriptions: ReadonlyMap<number, Description>;
}

/** The handshake: who is there before a run starts, and whether they agree. */
export class RollCall {
  private readonly heard = new Map<string, { status: Status; at: number }>();

  constructor(
    private readonly own: Status,
    private readonly names: readonly string[],
    /** Whether a machine may come into a run that is under way. */
    private readonly recovers: boolean,
  ) {}

  /** Throws `InputError` if this machine cannot run with the other. */
  hear(other: Status | Greeting): void {
    const { own } = this;
    if (!isStatus(other)) {
      const versions = `speaks protocol ${other.protocol} and this one ${PROTOCOL_VERSION}`;
      throw new InputError(`${other.label} ${versions}. Install the same Consort on every machine.`);
    }
    this.heard.delete(other.id);
    // With recovery, a machine that is done stays for one that died as it closed its files.
    const awaitsUs = this.recovers && (other.phase === 'closing' || other.phase === 'done');
    const isStranger = other.members.length > 0 && !other.members.includes(own.id);
    if (
      (isStranger && isEnding(other) && !awaitsUs) ||
      (other.phase === 'interrupted' && other.members.length === 0)
    )
      return;
    if (isStranger && !this.recovers) {
      throw new InputError(
        `a run of this name is under way on ${other.label}. Give this one another "run" name.`,
      );
    }
    if (other.scenarioHash !== own.scenarioHash) {
      throw new InputError(
        `${other.label} has a different scenario. Give every machine the same file and --set values.`,
      );
    }
    const twice = other.agents.filter((agent) => own.agents.includes(agent));
    if (twice.length > 0) {
      throw new InputError(
        `${this.list(twice)} also launched on ${other.label}. List each agent in one launch file.`,
      );
    }
    this.heard.set(other.id, { status: other, at: performance.now() });
  }

  /** Undefined until every agent is on a machine that has opened its models. */
  assemble(): Assembly | undefined {
    const machineOf: string[] = [];
    const descriptions = new Map<number, Description>();
    const ready = this.present().filter((status) => status.descriptions);
    // The latest heard come last, so a machine that was launched again replaces its dead predecessor.
    for (const status of ready) {
      for (const agent of status.agents) machineOf[agent] = status.id;
      for (const [agent, description] of status.descriptions ?? []) descriptions.set(agent, description);
    }
    if (!this.names.every((_, agent) => machineOf[agent])) return undefined;
    return { members: ready.filter(({ id }) => machineOf.includes(id)), machineOf, descriptions };
  }

  /** Says which agents no machine has announced, if any. */
  describeMissing(): string | undefined {
    const present = new Set(this.present().flatMap(({ agents }) => agents));
    const missing = [...this.names.keys()].filter((agent) => !present.has(agent));
    return missing.length > 0 ? `${this.list(missing)} not launched on any machine` : undefined;
  }

  get others(): Status[] {
    const now = performance.now();
    return [...this.heard.values()]
      .filter(({ at }) => now - at < FORGET_AFTER_MS)
      .map(({ status }) => status);
  }

  private present(): Status[] {
    return [...this.others, this.own];
  }

  private list(agents: readonly number[]): string {
    return `${listNames(agents.map((agent) => this.names[agent]))} ${agents.length === 1 ? 'is' : 'are'}`;
  }
}
