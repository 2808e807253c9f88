import type { PortKind } from '../values/port.js';
import type { Value } from '../values/value.js';

export interface ConformanceSettings {
  /** What paths start from, as a scenario's folder does. Default: the working folder. */
  readonly folder?: string;
  /** The seconds that each run simulates. Default: 10. */
  readonly stop?: number;
  /**
   * Values to feed in turn, by input port. An empty list leaves the port uncoupled. A port that is not
   * named gets small values of its type.
   */
  readonly inputs?: Readonly<Record<string, readonly Value[]>>;
  /** The output ports to couple. Default: all. */
  readonly outputs?: readonly string[];
  /** The kind of source that the model is told it has. Default: each port's own kind. */
  readonly fedBy?: PortKind;
  /** The wall-clock seconds that a control's promise may take. Default: 60. */
  readonly timeout?: number;
}
