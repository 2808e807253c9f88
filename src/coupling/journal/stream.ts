import { setTimeout as delay } from 'node:timers/promises';
import {
  type JetStreamClient,
  type JetStreamManager,
  type NatsConnection,
  type NatsError,
  StorageType,
} from 'nats';
import { InputError, messageOf } from '../../values/errors.js';
import { journalStream, journalSubject } from '../nats/subjects.js';
import type { JournalSettings } from './settings.js';

export const REQUEST_TIMEOUT_MS = 2000;
const RETRY_AFTER_MS = 250;

/** JetStream's codes for a stream, or a message in it, that is not there. */
const NO_STREAM = 10_059;
const NO_MESSAGE = 10_037;

/**
 * The JetStream stream that keeps every frame of a run. Runs are deterministic, so what an earlier launch of
 * the same scenario has left in it is this run's past.
 */
export class Journal {
  readonly name: string;
  readonly client: JetStreamClient;
  isClosed = false;

  private constructor(
    readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
    private readonly settings: JournalSettings,
  ) {
    this.name = journalStream(settings.run);
    this.client = connection.jetstream({ timeout: REQUEST_TIMEOUT_MS });
  }

  static async attach(connection: NatsConnection, settings: JournalSettings): Promise<Journal> {
    if (!connection.info?.jetstream)
      throw new InputError('"recovery: replay" needs JetStream. Start nats-server with --jetstream.');
    return new Journal(
      connection,
      await connection.jetstreamManager({ timeout: REQUEST_TIMEOUT_MS, checkAPI: false }),
      settings,
    );
  }

  subjectOf(target: number, source: number | '*'): string {
    return `${journalSubject(this.settings.run)}.${this.settings.scenarioHash.slice(0, 16)}.${target}.${source}`;
  }

  /** Makes the stream unless it is there. In a cluster it has three copies, so that one node can be lost. */
  async create(): Promise<void> {
    const { info } = this.connection;
    const nodes = info?.cluster ? (info.connect_urls?.length ?? 3) : 1;
    const config = {
      name: this.name,
      subjects: [`${journalSubject(this.settings.run)}.>`],
      storage: StorageType.File,
    };
    await this.retry(async () => {
      const found = await this.manager.streams.info(this.name).catch(unless(NO_STREAM));
      if (!found) await this.manager.streams.add({ ...config, num_replicas: nodes > 1 ? 3 : 1 });
    });
  }

  async remove(): Promise<void> {
    await this.retry(() => this.manager.streams.delete(this.name).catch(unless(NO_STREAM)));
  }

  async lastOn(subject: string): Promise<Uint8Array | undefined> {
    const query = { last_by_subj: subject };
    return (
      await this.retry(() => this.manager.streams.getMessage(this.name, query).catch(unless(NO_MESSAGE)))
    )?.data;
  }

  /** Waits out a restart or an election. Only time spent waiting counts, not that of a busy simulator. */
  async retry<T>(attempt: () => Promise<T>): Promise<T> {
    for (let waitedMs = 0; ; ) {
      const began = performance.now();
      try {
        return await attempt();
      } catch (error) {
        waitedMs += Math.min(performance.now() - began, REQUEST_TIMEOUT_MS) + RETRY_AFTER_MS;
        if (this.isClosed || this.connection.isClosed() || waitedMs > this.settings.patience * 1000) {
          const remedy = "Check the server's log, its free storage and this user's permissions.";
          throw new Error(`JetStream cannot keep the stream ${this.name} (${messageOf(error)}). ${remedy}`);
        }
        await delay(RETRY_AFTER_MS);
      }
    }
  }
}

function unless(code: number): (error: NatsError) => undefined {
  return (error) => {
    if (error.api_error?.err_code !== code) throw error;
  };
}
