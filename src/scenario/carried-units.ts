import { isDeepStrictEqual } from 'node:util';
import { conversionBetween } from '../coupling/units.js';
import { InputError } from '../values/errors.js';
import type { Port } from '../values/port.js';
import type { Description } from './description.js';
import { type CouplingSpec, type PortReference, type Scenario, showReference } from './scenario.js';

const keyOf = ({ agent, port }: Pick<PortReference, 'agent' | 'port'>): string => `${agent} ${port}`;

/** Follows values back through the models that only pass them on, such as networks, to the unit of their sender. */
export class CarriedUnits {
  /** The input behind each output that passes values on. */
  private readonly inputs = new Map<string, string>();
  /** The couplings into those inputs. */
  private readonly feeds = new Map<string, CouplingSpec[]>();

  constructor(
    private readonly scenario: Scenario,
    descriptions: ReadonlyMap<number, Description>,
    private readonly outputOf: (reference: PortReference) => Port | undefined,
  ) {
    for (const [agent, { passesOn = [] }] of descriptions) {
      for (const [output, input] of passesOn) {
        this.inputs.set(keyOf({ agent, port: output }), keyOf({ agent, port: input }));
        this.feeds.set(keyOf({ agent, port: input }), []);
      }
    }
    if (this.feeds.size > 0)
      for (const spec of scenario.couplings) this.feeds.get(keyOf(spec.to))?.push(spec);
  }

  /** The coupling's output, with the unit that its values have. Throws `InputError` if that differs among them. */
  outputFor(spec: CouplingSpec, output: Port, input: Port): Port {
    if (this.inputs.size === 0 || output.unit || !input.unit) return output;
    const senders = this.sendersOf(spec.from, spec.epoch ?? 0, new Set());
    // A coupling that is running keeps its conversion, so a sender that joins later has to suit it.
    const first = senders.find(({ epoch }) => epoch === (spec.epoch ?? 0));
    const { unit, unitDefinition, relative } = first?.port ?? output;
    const carried = { ...output, unit, unitDefinition, relative };
    const conversion = conversionBetween(carried, input);
    const odd = senders.find(({ port }) => !isDeepStrictEqual(conversionBetween(port, input), conversion));
    if (!odd) return carried;
    throw new InputError(
      `it carries values in "${unit ?? input.unit}", but ${showReference(this.scenario, odd.from)} sends ` +
        `${odd.port.unit ? `"${odd.port.unit}"` : 'no unit'} the same way. Give them one unit, or a way each.`,
    );
  }

  /** Each with the epoch from which its values come this way. */
  private sendersOf(
    from: PortReference,
    epoch: number,
    seen: Set<string>,
  ): { from: PortReference; port: Port; epoch: number }[] {
    const port = this.outputOf(from);
    const input = this.inputs.get(keyOf(from));
    if (input === undefined || port?.unit) return port ? [{ from, port, epoch }] : [];
    const visit = `${epoch} ${input}`;
    if (seen.has(visit)) return [];
    seen.add(visit);
    const feeds = this.feeds.get(input) ?? [];
    return feeds.flatMap((feed) => this.sendersOf(feed.from, Math.max(epoch, feed.epoch ?? 0), seen));
  }
}
