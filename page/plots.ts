import type { PortState, RunState } from '../src/view/state.js';
import { button, h, setText } from './dom.js';
import { showTime, timeUnitFor } from './format.js';
import { Panel, type Range, type Trace } from './panel.js';
import type { Source } from './source.js';

const HINT =
  'Drag to zoom, double-click for all. Keys: + and − zoom, ← and → pan, with Shift move the cursor, 0 shows all.';

/** The plots, which share one range of time and one cursor. */
export class Plots {
  readonly element: HTMLElement;
  private readonly area = h('div', {
    class: 'area',
    tabindex: 0,
    role: 'group',
    'aria-label': `Plots. ${HINT}`,
  });
  private readonly caption = h('span', { class: 'muted', id: 'range' });
  private panels: Panel[] = [];
  private layout = '';
  private drawn = '';
  private states: readonly RunState[] = [];
  /** Undefined while all is shown. */
  private zoom: Range | undefined;
  private cursor = 0.5;
  private drawing: Promise<void> | undefined;

  constructor(
    private readonly source: Source,
    private readonly plotted: () => readonly PortState[],
  ) {
    const acts: Record<string, () => void> = {
      '+': () => this.scale(0.5),
      '-': () => this.scale(2),
      '0': () => this.zoomTo(undefined),
      ArrowLeft: () => this.pan(-0.25),
      ArrowRight: () => this.pan(0.25),
    };
    this.area.addEventListener('keydown', (event) => {
      const act = acts[event.key === '=' ? '+' : event.key];
      if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      if (event.shiftKey && event.key.startsWith('Arrow'))
        this.moveCursor(event.key === 'ArrowLeft' ? -0.02 : 0.02);
      else act();
    });
    this.area.addEventListener('dblclick', acts['0']);
    new ResizeObserver(() => this.redraw()).observe(this.area);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => {
      this.layout = this.drawn = '';
      this.redraw();
    });
    const tools = h(
      'div',
      { class: 'tools' },
      button('←', acts.ArrowLeft, { 'aria-label': 'Earlier' }),
      button('→', acts.ArrowRight, { 'aria-label': 'Later' }),
      button('+', acts['+'], { 'aria-label': 'Zoom in' }),
      button('−', acts['-'], { 'aria-label': 'Zoom out' }),
      button('Show all', acts['0']),
    );
    const bar = h('div', { class: 'bar' }, h('h2', {}, 'Plots'), this.caption, tools);
    this.element = h(
      'section',
      { class: 'plots card' },
      bar,
      this.area,
      h('p', { class: 'muted hint' }, HINT),
    );
  }

  /** Resolves when they are drawn. */
  show(states: readonly RunState[]): Promise<void> {
    this.states = states;
    return this.redraw();
  }

  /** One request is under way at a time, and whatever changes meanwhile is drawn next. */
  redraw(): Promise<void> {
    const drawAll = async (): Promise<void> => {
      // After the event in hand, which may make more changes.
      await undefined;
      while (this.states.length > 0 && (await this.draw()));
    };
    const done = (): void => {
      this.drawing = undefined;
    };
    this.drawing ??= drawAll().then(done, done);
    return this.drawing;
  }

  private get whole(): Range {
    const from = Math.min(...this.states.map(({ start }) => start));
    const to = Math.max(...this.states.map(({ time }) => time));
    return { from, to: to > from ? to : Math.max(from + 1e-9, ...this.states.map(({ stop }) => stop)) };
  }

  private scale(factor: number): void {
    const { from, to } = this.zoom ?? this.whole;
    const half = ((to - from) * factor) / 2;
    this.zoomTo({ from: (from + to) / 2 - half, to: (from + to) / 2 + half });
  }

  private pan(part: number): void {
    const { zoom } = this;
    const shift = zoom ? (zoom.to - zoom.from) * part : 0;
    this.zoomTo(zoom && { from: zoom.from + shift, to: zoom.to + shift });
  }

  private moveCursor(part: number): void {
    this.cursor = Math.min(1, Math.max(0, this.cursor + part));
    for (const panel of this.panels) panel.pointAt(this.cursor);
  }

  private zoomTo(range: Range | undefined): void {
    const { whole } = this;
    const span = range ? range.to - range.from : Infinity;
    // Beyond this, doubles could not tell the ticks of the axis apart.
    if (span < 1e-11 * Math.max(Math.abs(whole.from), Math.abs(whole.to))) return;
    const from = Math.max(whole.from, Math.min(range?.from ?? 0, whole.to - span));
    this.zoom = span < whole.to - whole.from ? { from, to: from + span } : undefined;
    this.redraw();
  }

  /** Resolves with whether there was anything new. */
  private async draw(): Promise<boolean> {
    const { states } = this;
    const range = this.zoom ?? this.whole;
    const width = Math.max(240, Math.floor(this.area.clientWidth));
    const traces = this.plotted().flatMap(({ name }) =>
      states.flatMap(({ ports, label }, run): Trace[] => {
        const port = ports.find((other) => other.name === name);
        return port ? [{ run, port, label: states.length > 1 ? `${name} · ${label}` : name }] : [];
      }),
    );
    const wanted = JSON.stringify([
      range,
      width,
      traces,
      states.map(({ time, recorded, isReading, startedAt }) => [time, recorded, isReading, startedAt]),
    ]);
    if (wanted === this.drawn) return false;

    const window = { ...range, columns: Math.min(4096, width) };
    const byRun = states.map((_, run) =>
      traces.filter((trace) => trace.run === run).map(({ port }) => port.name),
    );
    const points = await Promise.all(byRun.map((ports, run) => this.source.points(run, ports, window)));
    this.arrange(traces);
    for (const panel of this.panels) {
      const lines = panel.traces.map(({ run, port: { name, shape } }) => ({
        shape,
        points: points[run][byRun[run].indexOf(name)],
        until: Math.min(range.to, states[run].recorded),
      }));
      panel.draw(lines, range, width);
    }
    const unit = timeUnitFor(range.to);
    const digits = 4 + Math.ceil(Math.log10(Math.max(1, Math.abs(range.to) / (range.to - range.from))));
    const reading = states.some(({ isReading }) => isReading) ? ', still reading' : '';
    setText(
      this.caption,
      `${showTime(range.from, digits, unit)} to ${showTime(range.to, digits, unit)}${reading}`,
    );
    this.drawn = wanted;
    return true;
  }

  private arrange(traces: readonly Trace[]): void {
    const layout = JSON.stringify(traces.map(({ label, port }) => [label, port.shape]));
    if (layout === this.layout) return;
    this.layout = layout;
    const groups = new Map<string, Trace[]>();
    for (const trace of traces) {
      const { name, unit, shape } = trace.port;
      const key =
        shape === 'marks' ? 'marks' : unit ? `unit ${unit}` : `name ${name.slice(name.indexOf('.'))}`;
      groups.set(key, [...(groups.get(key) ?? []), trace]);
    }
    for (const panel of this.panels) panel.destroy();
    this.panels = [...groups.values()].map(
      (group) => new Panel(group, groups.size === 1, (range) => this.zoomTo(range)),
    );
    const hasPorts = this.states.some(({ ports }) => ports.length > 0);
    const empty = h(
      'p',
      { class: 'empty' },
      hasPorts ? 'Choose a port to plot.' : 'No observer of this run writes a file.',
    );
    this.area.replaceChildren(...(traces.length > 0 ? this.panels.map(({ element }) => element) : [empty]));
  }
}
