import type { Carrier } from '../../coupling/carrier.js';
import { NatsCarrier } from '../../coupling/nats/carrier.js';
import type { Network } from './protocol.js';

/** An agent's way to the others. Its supervisor has reached the server, so a failure now is a passing one. */
export async function connectAgent(network: Network, agent: number): Promise<Carrier> {
  const { settings, subject, patience, journal } = network;
  if (!journal) {
    const carrier = new NatsCarrier(settings, agent, subject);
    await carrier.listen(patience);
    return carrier;
  }
  const { connectJournal } = await import('./connect-journal.js');
  return connectJournal(network, journal, agent);
}
