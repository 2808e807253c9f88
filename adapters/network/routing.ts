import type { Link } from './topology.js';

/** The way across a link from one of its nodes to another. Every route through it holds the same object. */
export interface Hop {
  readonly link: Link;
  readonly from: string;
  readonly to: string;
}

/**
 * Routes of the fewest hops. Among links that are equally good, a node takes the one listed first. Its choice
 * depends on the destination alone, so the routes can be loaded into ordinary IP routing tables.
 */
export class Routing {
  private readonly exits = new Map<string, Hop[]>();
  private readonly distances = new Map<string, Map<string, number>>();

  constructor(links: readonly Link[]) {
    for (const link of links) {
      for (const from of link.between) {
        for (const to of link.between) this.addExit({ link, from, to });
      }
    }
  }

  /** In the order in which the links first name them. */
  get nodes(): string[] {
    return [...this.exits.keys()];
  }

  has(node: string): boolean {
    return this.exits.has(node);
  }

  /** Empty when no links lead there. */
  route(from: string, to: string): Hop[] {
    const distances = this.distancesTo(to);
    const hops: Hop[] = [];
    for (let node = from, left = distances.get(from) ?? 0; left > 0; left--) {
      const [hop] = this.exitsOf(node).filter((exit) => distances.get(exit.to) === left - 1);
      hops.push(hop);
      node = hop.to;
    }
    return hops;
  }

  private distancesTo(destination: string): ReadonlyMap<string, number> {
    const known = this.distances.get(destination);
    if (known) return known;
    const distances = new Map([[destination, 0]]);
    // A map also visits the entries added while it is walked, which makes this a breadth-first search.
    for (const [node, distance] of distances) {
      for (const { to } of this.exitsOf(node)) if (!distances.has(to)) distances.set(to, distance + 1);
    }
    this.distances.set(destination, distances);
    return distances;
  }

  private exitsOf(node: string): readonly Hop[] {
    return this.exits.get(node) ?? [];
  }

  private addExit(hop: Hop): void {
    const exits = this.exits.get(hop.from);
    if (exits) exits.push(hop);
    else this.exits.set(hop.from, [hop]);
  }
}
