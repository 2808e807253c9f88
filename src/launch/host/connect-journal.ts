import type { Carrier } from '../../coupling/carrier.js';
import { JournalCarrier } from '../../coupling/journal/carrier.js';
import type { JournalSettings } from '../../coupling/journal/settings.js';
import { Journal } from '../../coupling/journal/stream.js';
import { connectNats } from '../../coupling/nats/connection.js';
import { retryConnecting } from '../broker/broker-watch.js';
import type { Network } from './protocol.js';

/** Apart from `connect.ts`, so that only a run with recovery loads the `nats` package into its hosts. */
export async function connectJournal(
  { settings, run, subject, patience }: Network,
  journal: JournalSettings,
  agent: number,
): Promise<Carrier> {
  const connection = await retryConnecting(() => connectNats(settings, run, subject), patience);
  return new JournalCarrier(await Journal.attach(connection, journal), agent);
}
