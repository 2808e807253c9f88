import type { Carrier } from '../../coupling/carrier.js';
import { JournalCarrier } from '../../coupling/journal/carrier.js';
import { Journal } from '../../coupling/journal/stream.js';
import { NatsCarrier } from '../../coupling/nats/carrier.js';
import { connectNats } from '../../coupling/nats/connection.js';
import { retryConnecting } from '../broker-watch.js';
import type { Network } from './protocol.js';

/** An agent's way to the others. Its supervisor has reached the server, so a failure now is a passing one. */
export async function connectAgent(
  { settings, run, subject, patience, journal }: Network,
  agent: number,
): Promise<Carrier> {
  const connection = await retryConnecting(() => connectNats(settings, run, subject), patience);
  if (journal) return new JournalCarrier(await Journal.attach(connection, journal), agent);
  return NatsCarrier.listen(connection, agent, subject);
}
