import { explainWaits, type RemoteSighting } from './wait-chain.js';

/** Explains a run in which nothing has moved for a while, and again each time that while has doubled. */
export class StallAlarm {
  private patience: number;

  constructor(private readonly seconds: number) {
    this.patience = seconds;
  }

  check(sightings: readonly RemoteSighting[]): string | undefined {
    const still = sightings.reduce(
      (least, sighting) => Math.min(least, sighting.still + (sighting.silent ?? 0)),
      Infinity,
    );
    if (still < this.seconds) this.patience = this.seconds;
    const chains = still < this.patience ? [] : explainWaits(sightings);
    if (chains.length === 0) return undefined;
    this.patience *= 2;
    return `no progress for ${Math.round(still)} s: ${chains.join('; ')}.`;
  }
}
