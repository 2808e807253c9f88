/** Schemas for the keys that many files have. */

import { z } from 'zod';
import { DURATION, parseDuration } from './duration.js';
import { showValue } from './value.js';

const DURATION_HINT = 'Write seconds, or a number with a unit: ns, us, ms, s, min, h or d.';

/** A time in seconds, written as a number or as text such as `1.5 ms`. It may be negative. */
export const instant = z
  .union([z.number(), z.string().meta({ pattern: DURATION.source })])
  .transform((value, context) => {
    const seconds = typeof value === 'number' ? value : parseDuration(value);
    if (seconds !== undefined) return seconds;
    context.addIssue({ code: 'custom', message: `cannot be ${showValue(value)}. ${DURATION_HINT}` });
    return z.NEVER;
  });

/** A span of zero or more seconds. */
export const duration = instant.refine((seconds) => seconds >= 0, 'cannot be negative.');

/** A span of more than zero seconds, such as a step. */
export const positiveDuration = instant.refine((seconds) => seconds > 0, 'must be more than zero.');

/** The `$schema` key, by which a JSON file tells an editor what it is. */
export const schemaKey = z
  .string()
  .optional()
  .describe('The JSON Schema for editors. Consort does not read it.');
