import { randomUUID } from 'node:crypto';
import { amend } from '../../scenario/change.js';
import type { Description } from '../../scenario/description.js';
import { linkScenario } from '../../scenario/link.js';
import { type Change, namesOf, type Scenario, timelineOf } from '../../scenario/scenario.js';
import { InputError, type Problem } from '../../values/errors.js';
import { identify } from '../federation/identity.js';
import type { Briefing } from '../federation/orders.js';
import type { Assembly } from '../federation/roll-call.js';
import { isEnding, type Status } from '../federation/status.js';
import type { RemoteRun } from './remote-run.js';

export interface Proposal {
  /** The change, were it to take effect at this time. */
  draft(at: number): Change;
  /** Not before this, in seconds. */
  readonly earliest?: number;
  /** Describes the agents that the draft adds. */
  describe?(draft: Scenario, positions: number[]): Promise<ReadonlyMap<number, Description>>;
  /** Turns problems into the error to throw. */
  refuse?(problems: Problem[]): Error;
}

export interface Agreement {
  readonly change: Change;
  readonly scenario: Scenario;
  /** The positions of the agents that it adds, and their machine's place in the run. */
  readonly joined: number[];
  readonly admission: Assembly & { readonly id: string };
}

/**
 * Has a live run make a change. Every machine holds its agents and says how far those that the change
 * touches have got. The proposer only carries the messages: the time follows from those answers.
 */
export async function negotiate(run: RemoteRun, proposal: Proposal): Promise<Agreement> {
  for (;;) {
    const briefing = await run.brief();
    if (briefing.scenario.recovery) {
      throw new InputError(
        'a run with "recovery: replay" cannot be changed live. Schedule it with "join" and "leave".',
      );
    }
    const agreement = await attempt(run, briefing, proposal);
    if (agreement) return agreement;
    // Another change got in first. Waiting at random keeps two proposers from meeting again.
    await run.wait(100 + 400 * Math.random());
  }
}

async function attempt(run: RemoteRun, briefing: Briefing, wanted: Proposal): Promise<Agreement | undefined> {
  const before = briefing.scenario;
  const epoch = before.changes.length;
  const insistOn = <T>(step: (problems: Problem[]) => T): T => {
    const problems: Problem[] = [];
    const result = step(problems);
    if (problems.length > 0) throw wanted.refuse?.(problems) ?? new InputError(problems);
    return result;
  };
  const change = wanted.draft(before.time.start);
  // A leave can be judged only once its time is known.
  const draft = insistOn((problems) => amend(before, change, 'join' in change ? problems : []));
  const joined = [...namesOf(draft).keys()].slice(namesOf(before).length);
  const own = (await wanted.describe?.(draft, joined)) ?? [];

  const proposal = randomUUID();
  const machines = [...new Set(briefing.machineOf.flatMap((id) => id ?? []))];
  const isTaken = (status: Status): boolean =>
    status.epoch > epoch || (status.hold !== undefined && status.hold.proposal !== proposal);
  let isCommitted = false;
  try {
    const hasAnswered = (status: Status): boolean =>
      status.hold?.tick !== undefined || isTaken(status) || isEnding(status);
    const members = await run.insist({ type: 'propose', proposal, epoch, change }, machines, hasAnswered);
    if (members.some(isTaken)) return undefined;
    if (members.some(isEnding)) throw new InputError('the run has ended.');
    const holds = members.flatMap(({ hold }) => hold ?? []);
    insistOn((problems) => problems.push(...holds.flatMap((hold) => hold.problems)));

    const final = wanted.draft(
      safeTime(before, Math.max(...holds.map(({ tick = 0 }) => tick)), wanted.earliest),
    );
    if ('at' in final && final.at > before.time.stop) {
      const remedy = 'Give the scenario "realTime" or pause it sooner, or schedule the change in it.';
      throw new InputError(
        `the agents concerned have already reached the run's end, or "--at" lies beyond it. ${remedy}`,
      );
    }
    const fresh = [...holds.flatMap((hold) => hold.descriptions), ...own];
    const descriptions = new Map([...briefing.descriptions, ...fresh]);
    const scenario = insistOn((problems) => amend(before, final, problems));
    insistOn((problems) => linkScenario(scenario, descriptions, problems));

    const machine = identify();
    isCommitted = true;
    const commit = { type: 'commit', proposal, epoch, change: final, descriptions: fresh, machine } as const;
    const after = await run.insist(commit, machines, (status) => status.epoch > epoch || isEnding(status));
    const machineOf = [...briefing.machineOf, ...joined.map(() => machine.id)];
    return {
      change: final,
      scenario,
      joined,
      admission: { id: machine.id, members: after, machineOf, descriptions },
    };
  } finally {
    if (!isCommitted) run.send({ type: 'withdraw', proposal });
  }
}

/** The first whole millisecond after a tick, in seconds. Being round, it is recorded without loss. */
function safeTime({ time }: Scenario, reached: number, earliest = -Infinity): number {
  const timeline = timelineOf(time);
  const grain = Math.max(1, timeline.ticksPerSecond / 1000);
  return Math.max(earliest, timeline.toSeconds((Math.floor(reached / grain) + 1) * grain));
}
