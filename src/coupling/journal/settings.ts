export interface JournalSettings {
  readonly run: string;
  readonly scenarioHash: string;
  /** Seconds for which JetStream may be unavailable. */
  readonly patience: number;
}
