import { Graph, layout } from '@dagrejs/dagre';
import type { AgentState, RunState } from '../src/view/state.js';
import { h, setText, svg } from './dom.js';
import { shorten, showTime } from './format.js';

const BOX = { width: 168, height: 62 };
const MOST_BOXES = 120;
const MOST_EDGES = 600;
const MOST_UNFOLDED = 40;

/** An agent, or a `count` group that is folded. */
interface Box {
  readonly id: string;
  readonly members: AgentState[];
}

type Point = { readonly x: number; readonly y: number };

function groupOf(name: string): string {
  return name.replace(/\[\d+\]$/, '[*]');
}

/** Who is coupled to whom, where each agent is, and who waits for whom. */
export class CouplingGraph {
  readonly element: HTMLElement;
  private readonly canvas = h('div', { class: 'canvas' });
  private readonly waits = h('p', { class: 'waits' });
  private readonly unfolded = new Set<string>();
  private readonly nodes = new Map<string, SVGElement>();
  private readonly edges = new Map<string, SVGElement>();
  private state?: RunState;
  private laidOut = '';

  constructor() {
    this.element = h('section', { class: 'graph card' }, h('h2', {}, 'Couplings'), this.canvas, this.waits);
    new ResizeObserver(() => this.state && this.show(this.state)).observe(this.element);
  }

  show(state: RunState): void {
    this.state = state;
    const boxes = new Map<string, Box>();
    for (const agent of state.agents) {
      const id = this.idOf(agent.name);
      if (!boxes.has(id)) boxes.set(id, { id, members: [] });
      boxes.get(id)?.members.push(agent);
    }
    const pairs = state.links.map((link) =>
      JSON.stringify(link.map((at) => this.idOf(state.agents[at].name))),
    );
    const links = [...new Set(pairs)];
    const direction = this.element.clientWidth < 640 ? 'TB' : 'LR';
    const shape = JSON.stringify([[...boxes.keys()], links, direction]);
    if (shape !== this.laidOut) this.layOut([...boxes.values()], links, direction);
    this.laidOut = shape;

    for (const edge of this.edges.values()) edge.classList.remove('waited');
    for (const box of boxes.values()) this.label(box);
    setText(this.waits, state.waits.join('\n'));
  }

  private idOf(name: string): string {
    return this.unfolded.has(groupOf(name)) ? name : groupOf(name);
  }

  private layOut(boxes: readonly Box[], links: readonly string[], rankdir: 'TB' | 'LR'): void {
    this.nodes.clear();
    this.edges.clear();
    if (boxes.length > MOST_BOXES || links.length > MOST_EDGES) {
      const text = `${boxes.length} agents and groups, with ${links.length} channels, are too many to draw.`;
      this.canvas.replaceChildren(h('p', { class: 'empty' }, text));
      return;
    }
    // The library keeps its nodes in plain objects, so they go by number and not by the user's names.
    const keys = new Map(boxes.map(({ id }, at) => [id, `n${at}`]));
    const ends = links.map((link) => (JSON.parse(link) as string[]).map((id) => keys.get(id) as string));
    const graph = new Graph().setGraph({
      rankdir,
      nodesep: 18,
      ranksep: 44,
      edgesep: 14,
      marginx: 6,
      marginy: 6,
    });
    for (const key of keys.values()) graph.setNode(key, { ...BOX });
    for (const [from, to] of ends) if (from !== to) graph.setEdge(from, to, {});
    layout(graph);

    for (const [at, [from, to]] of ends.entries())
      if (from !== to)
        this.edges.set(
          links[at],
          svg('path', { class: 'edge', d: curveThrough(graph.edge(from, to).points) }),
        );
    for (const box of boxes) this.nodes.set(box.id, this.draw(box, graph.node(keys.get(box.id) as string)));
    // The library's own size leaves out the edges that pass outside all boxes.
    const bends = graph.edges().flatMap((edge): Point[] => graph.edge(edge).points);
    const [left, top] = [
      Math.min(0, ...bends.map(({ x }) => x - 2)),
      Math.min(0, ...bends.map(({ y }) => y - 2)),
    ];
    const width = Math.max(graph.graph().width, ...bends.map(({ x }) => x + 2)) - left;
    const height = Math.max(graph.graph().height, ...bends.map(({ y }) => y + 2)) - top;
    const arrow = svg(
      'marker',
      {
        id: 'arrow',
        viewBox: '0 0 8 8',
        refX: 8,
        refY: 4,
        markerWidth: 8,
        markerHeight: 8,
        markerUnits: 'userSpaceOnUse',
        orient: 'auto',
      },
      svg('path', { d: 'M0 0L8 4L0 8z' }),
    );
    const picture = svg(
      'svg',
      { viewBox: `${left} ${top} ${width} ${height}`, role: 'group', 'aria-label': 'Coupling graph' },
      arrow,
      ...this.edges.values(),
      ...this.nodes.values(),
    );
    picture.style.width = `clamp(${0.6 * width}px, 100%, ${width}px)`;
    this.canvas.replaceChildren(picture);
  }

  private draw({ id, members }: Box, { x, y }: Point): SVGElement {
    const [{ name, adapter }] = members;
    const group = groupOf(name);
    const folds = group !== name && members.length <= MOST_UNFOLDED;
    const node = svg(
      'g',
      {
        class: `node${adapter === undefined ? ' observer' : ''}`,
        transform: `translate(${x - BOX.width / 2} ${y - BOX.height / 2})`,
        ...(folds && { role: 'button', tabindex: 0, 'aria-expanded': String(id === name) }),
      },
      svg('title'),
      members.length > 1 && svg('rect', { ...BOX, x: 4, y: -4, rx: 8 }),
      svg('rect', { ...BOX, rx: 8 }),
      svg(
        'text',
        { class: 'name', x: 10, y: 20 },
        members.length > 1 ? `${shorten(id, 14)} × ${members.length}` : shorten(name, 19),
      ),
      svg('text', { x: 10, y: 37 }),
      svg('text', { x: 10, y: 52 }),
    );
    const toggle = (): void => {
      if (!this.unfolded.delete(group)) this.unfolded.add(group);
      this.show(this.state as RunState);
      this.nodes.get(this.idOf(name))?.focus();
    };
    if (folds) node.addEventListener('click', toggle);
    node.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      toggle();
    });
    return node;
  }

  private label({ id, members }: Box): void {
    const node = this.nodes.get(id);
    if (!node) return;
    const least = members.reduce((time, member) => Math.min(time, member.time ?? Infinity), Infinity);
    const hosts = [...new Set(members.flatMap(({ host }) => host ?? []))];
    const awaited = [...new Set(members.flatMap(({ waitsFor }) => waitsFor ?? []))];
    const what = [shorten(members[0].adapter ?? 'observer', 14), least < Infinity && showTime(least)]
      .filter(Boolean)
      .join(' · ');
    const where = hosts.length > 1 ? `${hosts.length} hosts` : (hosts[0] ?? '');
    const [, second, third] = node.querySelectorAll('text');
    setText(second, what);
    setText(third, shorten(where, 26));
    setText(
      node.firstChild as Node,
      [id, what, where, ...awaited.map((other) => `waits for ${other}`)].join('\n'),
    );
    node.classList.toggle('waiting', awaited.length > 0);
    for (const other of awaited) {
      const pair = [this.idOf(other), id];
      (this.edges.get(JSON.stringify(pair)) ?? this.edges.get(JSON.stringify(pair.reverse())))?.classList.add(
        'waited',
      );
    }
  }
}

/** Rounds the corners of a route. */
function curveThrough([first, ...rest]: readonly Point[]): string {
  const steps = rest.map(({ x, y }, at) => {
    const next = rest[at + 1];
    if (!next) return `L${x} ${y}`;
    return at + 2 === rest.length
      ? `Q${x} ${y} ${next.x} ${next.y}`
      : `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return `M${first.x} ${first.y}${steps.slice(0, Math.max(1, steps.length - 1)).join('')}`;
}
