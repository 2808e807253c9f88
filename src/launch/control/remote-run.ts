import { setTimeout as delay } from 'node:timers/promises';
import type { NatsConnection } from 'nats';
import { connectNats } from '../../coupling/nats/connection.js';
import { showServers } from '../../coupling/nats/settings.js';
import { controlSubject, machinesSubject } from '../../coupling/nats/subjects.js';
import { InputError, isInputError, messageOf } from '../../values/errors.js';
import { type Briefing, briefing, type Order } from '../federation/orders.js';
import {
  BEAT_MS,
  decode,
  decodeStatus,
  encode,
  isEnding,
  isStatus,
  type Status,
} from '../federation/status.js';
import { RunError } from '../outcome.js';
import type { RunAddress } from './address.js';

const REPEAT_MS = 100;
/** Seconds until a run that is not heard counts as absent, and a machine that is not heard as lost. */
const ABSENT_AFTER = 3;
const LOST_AFTER = 20;

/** A live run as seen from outside: its machines' statuses, and a way to give them orders. */
export class RemoteRun {
  private readonly heard = new Map<string, { status: Status; at: number }>();

  private constructor(
    private readonly connection: NatsConnection,
    private readonly address: RunAddress,
    private readonly signal: AbortSignal | undefined,
  ) {
    connection.subscribe(machinesSubject(address.run), {
      callback: (error, { data }) => {
        const status = error ? undefined : decodeStatus(data);
        if (status && isStatus(status)) this.heard.set(status.id, { status, at: performance.now() });
      },
    });
  }

  /** Connects, listens until the machines have been heard, and does the work. Throws `InputError` or `RunError`. */
  static async visit<T>(
    address: RunAddress,
    signal: AbortSignal | undefined,
    work: (run: RemoteRun) => Promise<T>,
  ): Promise<T> {
    let connection: NatsConnection | undefined;
    try {
      connection = await connectNats(address.nats, address.run, 'consort control');
      const run = new RemoteRun(connection, address, signal);
      await run.listen();
      return await work(run);
    } catch (error) {
      throw isInputError(error) || error instanceof RunError
        ? error
        : new RunError('failed', { message: messageOf(error) });
    } finally {
      await Promise.race([connection?.flush().catch(() => {}), delay(BEAT_MS)]);
      await connection?.close();
    }
  }

  get statuses(): Status[] {
    return [...this.heard.values()].map(({ status }) => status);
  }

  /** How many machines of the run have not been heard at all. */
  get unheard(): number {
    return new Set(this.statuses.flatMap(({ members }) => members).filter((id) => !this.heard.has(id))).size;
  }

  /** Seconds since any machine was heard. */
  get silence(): number {
    return (performance.now() - Math.max(...[...this.heard.values()].map(({ at }) => at))) / 1000;
  }

  statusOf(id: string): Status | undefined {
    return this.heard.get(id)?.status;
  }

  send(order: Order): void {
    this.connection.publish(controlSubject(this.address.run), encode(order));
  }

  /** Repeats an order until each of these machines' statuses shows that it has been carried out. */
  async insist(
    order: Order,
    machines: readonly string[],
    isDone: (status: Status) => boolean,
  ): Promise<Status[]> {
    const began = performance.now();
    for (;;) {
      this.send(order);
      // A commit is seen through, since the machines that have it cannot go back.
      await (order.type === 'commit' ? delay(REPEAT_MS) : this.wait(REPEAT_MS));
      const statuses = machines.map((id) => this.statusOf(id));
      const behind = machines.filter((_, at) => !statuses[at] || !isDone(statuses[at]));
      if (behind.length === 0) return statuses as Status[];
      const lost = behind.find(
        (id) => performance.now() - (this.heard.get(id)?.at ?? began) > LOST_AFTER * 1000,
      );
      if (lost)
        throw new Error(
          `${this.statusOf(lost)?.label ?? 'a machine of the run'} has not answered for ${LOST_AFTER} s.`,
        );
    }
  }

  /** Resolves when every machine has taken the order. */
  async order(type: 'pause' | 'resume' | 'stop'): Promise<void> {
    await this.insist(
      { type },
      this.statuses.map(({ id }) => id),
      (status) => isEnding(status) || (type !== 'stop' && status.isPaused === (type === 'pause')),
    );
  }

  /** A stretch of a machine's result file. Empty at its end, and if there is no answer. */
  async read(machine: string, file: string, offset: number): Promise<Uint8Array> {
    return (await this.ask({ type: 'read', machine, file, offset })) ?? new Uint8Array();
  }

  async brief(): Promise<Briefing> {
    const reply = await this.ask({ type: 'describe' });
    const given = reply && decode(briefing, reply);
    if (!given) throw new InputError(`the run "${this.address.run}" has not started yet, or has ended.`);
    return given;
  }

  async wait(ms: number): Promise<void> {
    await delay(ms, undefined, { signal: this.signal }).catch(() => {
      throw new RunError('interrupted', { message: 'interrupted' });
    });
  }

  private async ask(order: Order): Promise<Uint8Array | undefined> {
    const options = { timeout: ABSENT_AFTER * 1000 };
    const reply = this.connection.request(controlSubject(this.address.run), encode(order), options);
    return (await reply.catch(() => undefined))?.data;
  }

  /** Before a run starts its machines do not list each other, so it takes a whole beat to have heard all. */
  private async listen(): Promise<void> {
    for (let waited = 0; waited < ABSENT_AFTER * 1000; waited += REPEAT_MS) {
      await this.wait(REPEAT_MS);
      if (waited > BEAT_MS && this.heard.size > 0 && this.unheard === 0) return;
    }
    if (this.heard.size > 0) return;
    throw new InputError(
      `there is no live run "${this.address.run}" on ${showServers(this.address.nats)}. Check its name, and this user's permissions.`,
    );
  }
}
