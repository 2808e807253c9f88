import type { Change } from '../../scenario/scenario.js';
import { RunError } from '../outcome.js';
import type { Site } from '../site.js';
import { BEAT_MS, type Commit, isEnding, type Status } from './status.js';

/** A hold ends by itself when its proposer has been silent for this long. */
const ABANDONED_AFTER_MS = 10_000;

/**
 * A machine's side of a change to the live run. It holds its agents and says how far they have got. Once
 * all machines have, the first tick that none has reached is safe, and the change takes effect there.
 */
export class ChangeDesk {
  private silentMs = 0;
  private readonly withdrawn = new Set<string>();

  constructor(
    private readonly site: Site,
    private readonly own: Status,
    private readonly publish: () => void,
  ) {}

  propose(proposal: string, epoch: number, change: Change): void {
    const { site, own } = this;
    if (own.hold?.proposal === proposal) this.silentMs = 0;
    const isFree = site.hasStarted && !own.hold && !isEnding(own) && !site.scenario.recovery;
    if (!isFree || epoch !== site.epoch || this.withdrawn.has(proposal)) return;
    this.silentMs = 0;
    own.hold = { proposal, descriptions: [], problems: [] };
    site.setHold('change', true);
    site.sound(change).then(({ tick, descriptions, problems }) => {
      if (own.hold?.proposal !== proposal) return;
      const plain = problems.map(({ message, path }) => ({ message, path: path && [...path] }));
      own.hold = { proposal, tick, descriptions: [...descriptions], problems: plain };
      this.publish();
    }, site.abort);
  }

  withdraw(proposal: string): void {
    this.withdrawn.add(proposal);
    if (this.own.hold?.proposal !== proposal) return;
    this.own.hold = undefined;
    this.site.setHold('change', false);
    this.publish();
  }

  /** Whether a commit is for this machine's epoch. Throws `RunError` if its agents may have gone past it. */
  isDue({ epoch, proposal, change }: Commit): boolean {
    if (epoch !== this.site.epoch || !this.site.hasStarted) return false;
    const { hold } = this.own;
    const isSafe =
      hold?.tick !== undefined && (!('at' in change) || this.site.timeline.toTicks(change.at) > hold.tick);
    if (hold?.proposal === proposal && isSafe) return true;
    throw new RunError('failed', { message: 'the run was changed while this machine was out of touch.' });
  }

  beat(): void {
    const { hold } = this.own;
    this.silentMs += BEAT_MS;
    if (hold && this.silentMs > ABANDONED_AFTER_MS) this.withdraw(hold.proposal);
  }
}
