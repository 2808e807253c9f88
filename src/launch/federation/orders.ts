import { z } from 'zod';
import { changeSchema } from '../../scenario/change.js';
import type { Scenario } from '../../scenario/scenario.js';
import { commit, descriptions, machineId } from './status.js';

/** What the machines of a run can be told. An order is repeated until their statuses show it, so each is idempotent. */
export const order = z.discriminatedUnion('type', [
  z.object({ type: z.enum(['pause', 'resume', 'stop', 'describe']) }),
  z.object({ type: z.literal('propose'), proposal: z.string(), epoch: z.int(), change: changeSchema }),
  z.object({ type: z.literal('read'), machine: machineId, file: z.string(), offset: z.int().min(0) }),
  z.object({ type: z.literal('withdraw'), proposal: z.string() }),
  commit.extend({ type: z.literal('commit') }),
]);

export type Order = z.infer<typeof order>;

/** The answer to `describe`: all that a machine needs in order to join. */
export const briefing = z.object({
  /** Its agents' options are data here: a machine opens only the models that its own files name. */
  scenario: z.custom<Scenario>((value) => Array.isArray((value as Scenario | undefined)?.changes)),
  descriptions,
  /** By position. A retired agent has none. */
  machineOf: z.array(machineId.optional()),
});

export type Briefing = z.infer<typeof briefing>;
