import 'uplot/dist/uPlot.min.css';
import './main.css';
import type { Report, RunState } from '../src/view/state.js';
import { h } from './dom.js';
import { CouplingGraph } from './graph.js';
import { Header } from './header.js';
import { Plots } from './plots.js';
import { PortList } from './port-list.js';
import { Provenance } from './provenance.js';
import { reportSource, serverSource } from './source.js';
import { WallTime } from './wall-time.js';

const LOOK_EVERY_MS = { live: 500, over: 2000, slowest: 3000 };
/** The page rests this many times as long as it worked, so that it leaves the cores to the run. */
const REST_FACTOR = 10;

const report: Report | undefined =
  JSON.parse(document.getElementById('report')?.textContent ?? 'null') ?? undefined;
const source = report ? reportSource(report) : serverSource();
let states: readonly RunState[] = [];

const header = new Header((order) => void source.order(order).then(look, () => {}), report);
const ports: PortList = new PortList(() => plots.redraw(), report?.ports);
const plots = new Plots(source, () => ports.plotted);
const chooser = h('select', {}, ...(report?.runs ?? []).map(({ state }) => h('option', {}, state.label)));
const chosen = (): number => Math.max(0, chooser.selectedIndex);
const details = [new CouplingGraph(), new WallTime(), new Provenance(() => source.scenario(chosen()))];
chooser.addEventListener('change', show);

document.body.append(
  header.element,
  h(
    'main',
    {},
    header.messages,
    h('div', { class: 'upper' }, ports.element, plots.element),
    chooser.length > 1 && h('label', { class: 'chooser' }, 'About the run ', chooser),
    h('div', { class: 'lower' }, ...details.map(({ element }) => element)),
  ),
);

async function show(): Promise<void> {
  const state = states[chosen()];
  if (!state) return;
  header.show(states, state);
  ports.show([...new Map(states.flatMap((run) => run.ports).map((port) => [port.name, port])).values()]);
  for (const part of details) part.show(state);
  await plots.show(states);
}

let timer: number | undefined;

async function look(): Promise<void> {
  const began = performance.now();
  try {
    states = await source.states();
    await show();
  } catch {
    header.showLoss();
  }
  clearTimeout(timer);
  if (!source.isServed) return;
  const isMoving =
    states.length === 0 || states.some(({ status }) => status === 'running' || status === 'paused');
  const earned = Math.min(LOOK_EVERY_MS.slowest, REST_FACTOR * (performance.now() - began));
  const rest = Math.max(LOOK_EVERY_MS[isMoving ? 'live' : 'over'], earned);
  timer = setTimeout(lookIfSeen, !isMoving && states.some(({ isReading }) => isReading) ? 100 : rest);
}

/** A tab in the background gets no frames, and so asks for nothing. */
function lookIfSeen(): void {
  requestAnimationFrame(() => void look());
}

void look();
