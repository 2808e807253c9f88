import type { Order, Report, RunState } from '../src/view/state.js';
import { button, h, setText } from './dom.js';
import { showTime, timeUnitFor } from './format.js';

/** The run's name, how far it is, its controls, and what has gone wrong. */
export class Header {
  readonly element: HTMLElement;
  readonly messages = h('div', { class: 'messages' });
  private readonly title = h('h1', {}, 'Consort');
  private readonly status = h('span', { class: 'status', role: 'status' }, 'starting');
  private readonly clock = h('span', { class: 'clock', id: 'clock' });
  private readonly progress = h('progress', { max: 1, value: 0, 'aria-label': 'Simulated time' });
  private readonly hold: HTMLButtonElement;
  private readonly controls: HTMLElement;
  private readonly alert = h('pre', { class: 'alert', role: 'alert' });
  private readonly notes = h('p', { class: 'notes' });
  private isPaused = false;

  constructor(
    order: (type: Order) => void,
    private readonly report?: Report,
  ) {
    this.hold = button('Pause', () => order(this.isPaused ? 'resume' : 'pause'));
    const stop = button('Stop', () => confirm('Stop the run? Its results so far are kept.') && order('stop'));
    this.controls = h('div', { class: 'controls', hidden: '' }, this.hold, stop);
    const where = h('div', { class: 'where' }, this.status, this.clock);
    this.element = h('header', {}, this.title, where, this.controls, this.progress);
    this.messages.append(this.alert, h('p', { class: 'lede' }, report?.note ?? ''), this.notes);
  }

  show(states: readonly RunState[], shown: RunState): void {
    const { status, start, time, stop } = shown;
    const title = this.report?.title ?? shown.label;
    const unit = timeUnitFor(stop);
    const ofEach = (lines: (state: RunState) => readonly (string | undefined)[]): string[] =>
      states.flatMap((state) =>
        lines(state).flatMap((line) => (line ? (states.length > 1 ? `${state.label}: ${line}` : line) : [])),
      );
    document.title = `${title} · Consort`;
    setText(this.title, title);
    setText(this.status, status);
    this.status.dataset.status = status;
    setText(this.clock, `${showTime(time, 6, unit)} of ${showTime(stop, 6, unit)}`);
    this.progress.value = stop > start ? (time - start) / (stop - start) : 1;
    this.progress.hidden = status === 'completed';
    this.isPaused = status === 'paused';
    setText(this.hold, this.isPaused ? 'Resume' : 'Pause');
    this.controls.hidden = !shown.takesOrders;
    setText(this.alert, ofEach(({ error }) => [error]).join('\n'));
    setText(this.notes, ofEach(({ notes }) => notes).join('\n'));
  }

  showLoss(): void {
    this.controls.hidden = true;
    setText(
      this.notes,
      'Consort no longer answers, so this is the last that was seen. "consort view" opens the results again.',
    );
  }
}
