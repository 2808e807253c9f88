import uPlot from 'uplot';
import type { PortState } from '../src/view/state.js';
import { align, type Line, type Table } from './align.js';
import { h } from './dom.js';
import { shorten, showNumber, showTime, type TimeUnit, timeUnitFor } from './format.js';

const COLOURS = 8;
const AXIS_WIDTH = 68;
const HEIGHTS = { alone: 340, plot: 220, lane: 22, axis: 44 };
const FONT = '12px system-ui, sans-serif';

/** One port of one run. */
export interface Trace {
  readonly run: number;
  readonly port: PortState;
  readonly label: string;
}

export interface Range {
  readonly from: number;
  readonly to: number;
}

/** One plot: the traces that share a unit, or those that are only marks, each in a lane. */
export class Panel {
  readonly element = h('figure', { class: 'panel' });
  private readonly plot: uPlot;
  private readonly hasLanes: boolean;
  private table: Table = { times: [], values: [], labels: [] };
  private range: Range = { from: 0, to: 1 };
  private unit: TimeUnit = timeUnitFor(1);

  constructor(
    readonly traces: readonly Trace[],
    isAlone: boolean,
    onZoom: (range: Range) => void,
  ) {
    const [{ port }] = traces;
    const style = getComputedStyle(document.body);
    const colour = (name: string): string => style.getPropertyValue(`--${name}`);
    const axis = (more: uPlot.Axis): uPlot.Axis => ({
      stroke: colour('muted'),
      font: FONT,
      labelFont: `600 ${FONT}`,
      grid: { stroke: colour('grid'), width: 1 },
      ticks: { stroke: colour('grid'), width: 1, size: 4 },
      ...more,
    });
    const names = [...new Set(traces.map((trace) => trace.port.name))];
    this.hasLanes = port.shape === 'marks';
    const quantity = this.hasLanes
      ? 'events'
      : (port.unit ?? shorten(port.name.slice(port.name.indexOf('.') + 1), 24));
    this.element.setAttribute('aria-label', `${quantity}: ${traces.map(({ label }) => label).join(', ')}`);
    this.plot = new uPlot(
      {
        width: 600,
        height: this.hasLanes
          ? HEIGHTS.axis + HEIGHTS.lane * (traces.length + 1)
          : isAlone
            ? HEIGHTS.alone
            : HEIGHTS.plot,
        padding: [10, 16, 0, 0],
        scales: {
          x: {
            time: false,
            range: () => [this.range.from / this.unit.seconds, this.range.to / this.unit.seconds],
          },
          y: this.hasLanes ? { range: [-traces.length, 1] } : {},
        },
        axes: [
          axis({
            size: 28,
            space: 80,
            values: (_, ticks) => ticks.map((tick) => `${showNumber(tick, 13)} ${this.unit.name}`),
          }),
          axis({
            label: quantity,
            labelSize: 16,
            size: AXIS_WIDTH - 16,
            values: (_, ticks) => ticks.map((tick) => (this.hasLanes ? '' : showNumber(tick))),
            ...(this.hasLanes && { grid: { show: false }, ticks: { show: false } }),
          }),
        ],
        series: [
          {
            label: 'time',
            value: (_, time) => (time === null ? '–' : showTime(time * this.unit.seconds, 10, this.unit)),
          },
          ...traces.map((trace, at) => {
            const byRun = names.length === 1;
            const stroke = colour(`line-${(byRun ? trace.run : names.indexOf(trace.port.name)) % COLOURS}`);
            return this.seriesOf(
              trace,
              at,
              stroke,
              byRun || trace.run === 0 ? undefined : [6 * trace.run, 4],
            );
          }),
        ],
        cursor: {
          y: false,
          sync: {
            key: 'time',
            scales: ['x', null],
            filters: { pub: (type) => type === 'mousemove' || type === 'mouseleave' },
          },
          drag: { x: true, y: false, setScale: false },
          dataIdx: (plot, series, nearest, time) => this.rowAt(plot, series, nearest, time),
        },
        hooks: {
          setSelect: [
            (plot) => {
              const { left, width } = plot.select;
              if (width < 3) return;
              const [from, to] = [left, left + width].map((x) => plot.posToVal(x, 'x') * this.unit.seconds);
              plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
              onZoom({ from, to });
            },
          ],
        },
      },
      [[], ...traces.map(() => [])],
      this.element,
    );
  }

  draw(lines: readonly Line[], range: Range, width: number): void {
    const { plot, hasLanes } = this;
    this.range = range;
    this.unit = timeUnitFor(Math.max(Math.abs(range.from), Math.abs(range.to)));
    this.table = align(lines);
    const { times, values } = this.table;
    const cells = hasLanes
      ? values.map((lane, at) => lane.map((value) => (value === null ? null : -at)))
      : values;
    this.element.dataset.points = String(lines.reduce((sum, { points }) => sum + points.times.length, 0));
    plot.batch(() => {
      if (plot.width !== width) plot.setSize({ width, height: plot.height });
      plot.setData([times.map((time) => time / this.unit.seconds), ...cells]);
    });
  }

  /** @param part Of the way across. */
  pointAt(part: number): void {
    this.plot.setCursor({ left: part * this.plot.over.clientWidth, top: 1 });
  }

  destroy(): void {
    this.plot.destroy();
  }

  private seriesOf({ label, port }: Trace, line: number, stroke: string, dash?: number[]): uPlot.Series {
    const isSteps = port.shape === 'steps';
    return {
      label,
      stroke,
      dash,
      width: 1.5,
      paths: isSteps ? uPlot.paths.stepped?.({ align: 1 }) : () => null,
      points: { show: !isSteps, size: 6, width: 1.5, fill: dash ? 'transparent' : stroke },
      value: (_, value, __, row) => {
        if (value === null || value === undefined || row === null) return '–';
        return this.hasLanes ? (this.table.labels[line]?.[row] ?? '') : showNumber(value);
      },
    };
  }

  /** A signal shows the value in force at the cursor, and events the nearest within a few pixels. */
  private rowAt(plot: uPlot, series: number, nearest: number, time: number): number | null {
    const times = plot.data[0];
    if (this.traces[Math.max(0, series - 1)].port.shape === 'steps')
      return times[nearest] > time ? Math.max(0, nearest - 1) : nearest;
    if (series === 0) return nearest;
    const reach = Math.abs(plot.posToVal(8, 'x') - plot.posToVal(0, 'x'));
    const isNear = (row: number): boolean => Math.abs(times[row] - time) <= reach;
    for (let away = 0; isNear(nearest - away) || isNear(nearest + away); away++)
      for (const row of [nearest - away, nearest + away])
        if (isNear(row) && plot.data[series][row] !== null) return row;
    return null;
  }
}
