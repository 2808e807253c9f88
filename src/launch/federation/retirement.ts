import { agentAt, observerAt } from '../../scenario/scenario.js';
import { messageOf } from '../../values/errors.js';
import type { RunAddress } from '../control/address.js';
import { negotiate } from '../control/negotiate.js';
import { RemoteRun } from '../control/remote-run.js';
import type { Site } from '../site.js';
import type { Members } from './members.js';

/** Takes a machine out of a run when all its agents have left, and all that they sent has arrived. */
export class Retirement {
  private readonly cancellation = new AbortController();
  private attempt?: Promise<void>;

  constructor(
    private readonly site: Site,
    private readonly members: Members,
    private readonly address: RunAddress,
    private readonly agents: readonly number[],
  ) {}

  consider(): void {
    if (!this.attempt && this.isDue()) this.attempt = this.retire();
  }

  async close(): Promise<void> {
    this.cancellation.abort();
    await this.attempt;
  }

  private isDue(): boolean {
    const { scenario, crew, epoch, hasStarted } = this.site;
    if (!hasStarted || scenario.recovery || this.members.all.length === 0 || !crew.hasFinished(epoch))
      return false;
    const leaves = this.agents.map((agent) =>
      observerAt(scenario, agent) ? Infinity : (agentAt(scenario, agent).leave ?? Infinity),
    );
    const longestWay = scenario.couplings
      .filter(({ from }) => this.agents.includes(from.agent))
      .map(({ delay, operations }) =>
        operations.reduce((sum, step) => sum + ('jitter' in step ? step.jitter : 0), delay),
      )
      .reduce((a, b) => Math.max(a, b), 0);
    const { sightings } = this.members;
    const lastArrival = Math.max(...leaves) + longestWay + scenario.time.resolution;
    return (
      this.members.all.every((status) => status.sightings.length > 0) &&
      sightings.every(({ time }) => time > lastArrival)
    );
  }

  /** If it fails, the machine simply stays until the run ends. */
  private async retire(): Promise<void> {
    const retire = this.agents.map((agent) => agentAt(this.site.scenario, agent).name);
    try {
      await RemoteRun.visit(this.address, this.cancellation.signal, (run) =>
        negotiate(run, { draft: () => ({ retire }) }),
      );
    } catch (error) {
      this.site.log({ level: 'debug', message: `staying until the run ends: ${messageOf(error)}` });
    }
  }
}
