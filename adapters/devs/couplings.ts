import { type Port, showValue, suggest, validate, z } from 'consort/adapter';
import { mismatch, type Report } from './ports.js';

/** A coupling inside a coupled model. Every port is an object of its own, so it also tells whose it is. */
export interface Coupling {
  readonly from: Port;
  readonly to: Port;
}

interface Ports {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
}

/** What the couplings of one coupled model can name. */
interface Scope extends Ports {
  readonly components: ReadonlyMap<string, Ports>;
  /** Components whose fault has been reported already. */
  readonly broken: ReadonlySet<string>;
}

const written = z.strictObject({ from: z.string(), to: z.string() });

export function readCouplings(declared: unknown, scope: Scope, report: Report): Coupling[] {
  if (declared === undefined) return [];
  if (!Array.isArray(declared)) {
    report(`"couplings" must be a list, as in [{ from: 'a.out', to: 'b.in' }], not ${showValue(declared)}.`);
    return [];
  }
  const couplings: Coupling[] = [];
  const seen = new Set<string>();
  for (const [index, entry] of declared.entries()) {
    const { value, problems } = validate(written, entry);
    for (const { message } of problems) report(`couplings[${index}]: ${message}`);
    if (!value) continue;

    const label = `the coupling from "${value.from}" to "${value.to}"`;
    const reportEnd: Report = (fault) => report(`${label}: ${fault}`);
    const from = findPort(value.from, 'from', scope, reportEnd);
    const to = findPort(value.to, 'to', scope, reportEnd);
    if (!from || !to) continue;

    let fault = mismatch(from, to);
    if (seen.has(label)) fault = 'is listed twice. Remove one.';
    if (scope.inputs.includes(from) && scope.outputs.includes(to)) {
      fault = 'leads from an input straight to an output. Put a component between them.';
    }
    if (fault) report(`${label} ${fault}`);
    seen.add(label);
    couplings.push({ from, to });
  }
  return couplings;
}

function findPort(reference: string, end: 'from' | 'to', scope: Scope, report: Report): Port | undefined {
  const dot = reference.indexOf('.');
  const ownerName = reference.slice(0, Math.max(dot, 0));
  const owner = dot < 0 ? scope : scope.components.get(ownerName);
  if (!owner) {
    if (scope.broken.has(ownerName)) return undefined;
    report(`there is no component "${ownerName}". ${suggest(ownerName, [...scope.components.keys()])}`);
    return undefined;
  }
  // Seen from inside, the coupled model's inputs are sources and its outputs are destinations.
  const side = (end === 'from') === (owner === scope) ? 'input' : 'output';
  const ports = owner[`${side}s`];
  const name = reference.slice(dot + 1);
  const port = ports.find((candidate) => candidate.name === name);
  if (!port) {
    const subject = owner === scope ? 'the coupled model' : `"${ownerName}"`;
    const names = ports.map((candidate) => candidate.name);
    report(`${subject} has no ${side} "${name}". ${suggest(name, names)}`);
  }
  return port;
}
