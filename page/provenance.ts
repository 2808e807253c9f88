import type { RunState } from '../src/view/state.js';
import { h, setText } from './dom.js';

/** What ran, when and how. */
export class Provenance {
  readonly element: HTMLElement;
  private readonly facts = h('dl');
  private readonly text = h('pre', { tabindex: 0 });
  private readonly scenario = h('details', {}, h('summary', {}, 'The scenario as it ran'), this.text);
  private shown = '';

  constructor(private readonly readScenario: () => Promise<string>) {
    this.element = h(
      'section',
      { class: 'provenance card' },
      h('h2', {}, 'Provenance'),
      this.facts,
      this.scenario,
    );
    this.scenario.addEventListener('toggle', () => this.load());
  }

  show({ provenance }: RunState): void {
    if (JSON.stringify(provenance) === this.shown) return;
    this.shown = JSON.stringify(provenance);
    this.facts.replaceChildren(
      ...provenance.flatMap(([name, value]) => [h('dt', {}, name), h('dd', {}, String(value))]),
    );
    this.load();
  }

  private load(): void {
    if (this.scenario.open)
      void this.readScenario()
        .catch(String)
        .then((text) => setText(this.text, text));
  }
}
