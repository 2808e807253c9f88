import { AckPolicy, type Consumer, DeliverPolicy, type JsMsg, nanos } from 'nats';
import { type Journal, REQUEST_TIMEOUT_MS } from './stream.js';

const BATCH = 512;
const WAIT_MS = 1000;
/** The server drops a consumer that has not been asked for this long. A busy agent's is simply made again. */
const IDLE_CONSUMER_MS = 60_000;

/**
 * Reads one agent's messages from the journal, from the first on, each once and in order. The client
 * library's ordered consumer would read a whole past into memory, and waits half a minute after a fault.
 */
export class JournalReader {
  /** The stream's number for the last message read. */
  private position = 0;
  private consumer?: { readonly name: string; readonly handle: Consumer; delivered: number };

  constructor(
    private readonly journal: Journal,
    private readonly filter: string,
    private readonly onMessage: (message: JsMsg) => void,
  ) {}

  /** Takes what comes within a second, up to a batch. After any doubt it starts afresh from its position. */
  async read(): Promise<void> {
    await this.journal.retry(async () => {
      try {
        await this.fetch();
      } catch (error) {
        const { consumer, journal } = this;
        this.consumer = undefined;
        if (consumer) journal.manager.consumers.delete(journal.name, consumer.name).catch(() => {});
        throw error;
      }
    });
  }

  private async fetch(): Promise<void> {
    this.consumer ??= await this.subscribe();
    const { consumer } = this;
    const messages = await consumer.handle.fetch({ max_messages: BATCH, expires: WAIT_MS });
    const timer = setTimeout(() => messages.stop(), WAIT_MS + REQUEST_TIMEOUT_MS);
    let count = 0;
    try {
      for await (const message of messages) {
        if (message.info.deliverySequence !== ++consumer.delivered) throw new Error('a message was lost');
        this.position = message.seq;
        count++;
        this.onMessage(message);
      }
    } finally {
      clearTimeout(timer);
      messages.stop();
    }
    // Silence could also mean that the last message was lost, or the consumer with its server.
    if (count === 0 && (await consumer.handle.info()).delivered.consumer_seq !== consumer.delivered) {
      throw new Error('a message was lost');
    }
  }

  private async subscribe(): Promise<NonNullable<JournalReader['consumer']>> {
    const { manager, client, name: stream } = this.journal;
    const { name } = await manager.consumers.add(stream, {
      filter_subject: this.filter,
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: this.position + 1,
      ack_policy: AckPolicy.None,
      inactive_threshold: nanos(IDLE_CONSUMER_MS),
      mem_storage: true,
      num_replicas: 1,
    });
    return { name, handle: await client.consumers.get(stream, name), delivered: 0 };
  }
}
