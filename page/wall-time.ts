import type { AgentState, RunState } from '../src/view/state.js';
import { h, setText } from './dom.js';
import { showTime } from './format.js';

const MOST_ROWS = 20;
/** Below this share of the time, no host's work is what the run waits for. */
const BUSY = 0.3;

type Timed = AgentState & { readonly busySeconds: number; readonly wallSeconds: number };

/** Where the wall time went: each agent's computing against its waiting, the busiest first. */
export class WallTime {
  readonly element: HTMLElement;
  private readonly verdict = h('p', { id: 'verdict' });
  private readonly rows = h('tbody');
  private readonly rest = h('p', { class: 'muted' });
  private shown = '';

  constructor() {
    const titles = ['Agent', 'Share', 'Computing', 'Waiting'].map((title) =>
      h('th', { scope: 'col' }, title),
    );
    const table = h('table', {}, h('thead', {}, h('tr', {}, ...titles)), this.rows);
    this.element = h(
      'section',
      { class: 'wall-time card' },
      h('h2', {}, 'Wall time'),
      this.verdict,
      table,
      this.rest,
    );
  }

  show({ agents }: RunState): void {
    const timed = agents
      .filter((agent): agent is Timed => agent.busySeconds !== undefined && agent.wallSeconds !== undefined)
      .sort((a, b) => b.busySeconds - a.busySeconds);
    const wall = timed.reduce(
      (most, { wallSeconds, busySeconds }) => Math.max(most, wallSeconds, busySeconds),
      0,
    );
    const listed = timed.slice(0, MOST_ROWS);
    const key = JSON.stringify([listed.map(({ name, busySeconds }) => [name, busySeconds]), wall]);
    if (key === this.shown) return;
    this.shown = key;
    const { culprit, sentence } = judge(timed, wall);
    setText(this.verdict, sentence);
    setText(this.rest, timed.length > MOST_ROWS ? `And ${agents.length - MOST_ROWS} that compute less.` : '');
    this.rows.replaceChildren(
      ...listed.map(({ name, busySeconds }) => {
        const filled = h('span');
        filled.style.width = `${(100 * busySeconds) / wall}%`;
        return h(
          'tr',
          { class: name === culprit ? 'culprit' : undefined },
          h('th', { scope: 'row' }, name),
          h(
            'td',
            { class: 'share' },
            h('div', { role: 'img', 'aria-label': percent(busySeconds / wall) }, filled),
          ),
          h('td', {}, showTime(busySeconds, 3)),
          h('td', {}, showTime(wall - busySeconds, 3)),
        );
      }),
    );
  }
}

/** Agents on one host take turns, so the run goes at the pace of the busiest host. */
function judge(busiestFirst: readonly Timed[], wall: number): { culprit?: string; sentence: string } {
  if (busiestFirst.length === 0 || wall === 0) return { sentence: 'Nothing has been timed.' };
  const loads = new Map<string, number>();
  const hostOf = ({ host, name }: Timed): string => host ?? name;
  for (const agent of busiestFirst)
    loads.set(hostOf(agent), (loads.get(hostOf(agent)) ?? 0) + agent.busySeconds);
  const [host, load] = [...loads].reduce((a, b) => (b[1] > a[1] ? b : a));
  const { name, busySeconds } = busiestFirst.find((agent) => hostOf(agent) === host) as Timed;
  const share = percent(busySeconds / wall);
  if (load / wall < BUSY)
    return {
      sentence: `No agent holds the rest back: the busiest, ${name}, computes ${share} of the time. The rest goes on messages, pauses or the wall clock.`,
    };
  const shared = load > busySeconds ? `, on a thread that is busy ${percent(load / wall)} of it` : '';
  return {
    culprit: name,
    sentence: `${name} holds the rest back the most: it computes ${share} of the time${shared}.`,
  };
}

function percent(part: number): string {
  return part > 0 && part < 0.005 ? 'under 1%' : `${Math.round(100 * Math.min(1, part))}%`;
}
