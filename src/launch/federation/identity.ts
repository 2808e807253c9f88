import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';

/** This process as a machine of a run: an id for subjects, and a label for people. */
export function identify(id = randomBytes(8).toString('hex')): { id: string; label: string } {
  return { id, label: `${hostname()} (process ${process.pid})` };
}
