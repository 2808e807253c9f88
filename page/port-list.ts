import type { PortState } from '../src/view/state.js';
import { button, h, setText } from './dom.js';

const AT_FIRST = 12;
const MOST_LISTED = 300;
const MOST_PLOTTED = 64;

/** A searchable list of the observed ports, which says which are plotted. */
export class PortList {
  readonly element: HTMLDetailsElement;
  private readonly search = h('input', {
    type: 'search',
    placeholder: 'Search ports',
    'aria-label': 'Search ports',
  });
  private readonly list = h('ul');
  private readonly count = h('span', { class: 'muted' });
  private readonly remark = h('p', { class: 'muted' });
  private ports: readonly PortState[] = [];
  private chosen: Set<string> | undefined;

  constructor(
    private readonly onChange: () => void,
    initial?: readonly string[],
  ) {
    this.chosen = initial && new Set(initial);
    this.search.addEventListener('input', () => this.draw());
    const chooseAll = (isOn: boolean): void => {
      for (const { name } of this.matches) this.choose(name, isOn);
      this.draw();
    };
    this.element = h(
      'details',
      { class: 'ports card' },
      h('summary', {}, h('h2', {}, 'Ports'), this.count),
      this.search,
      h(
        'div',
        { class: 'tools' },
        button('All', () => chooseAll(true)),
        button('None', () => chooseAll(false)),
      ),
      this.list,
      this.remark,
    );
    this.element.open = matchMedia('(min-width: 56rem)').matches;
  }

  get plotted(): PortState[] {
    return this.ports.filter(({ name }) => this.chosen?.has(name));
  }

  show(ports: readonly PortState[]): void {
    const isSame =
      ports.length === this.ports.length && ports.every(({ name }, at) => name === this.ports[at].name);
    this.ports = ports;
    if (ports.length > 0) this.chosen ??= new Set(ports.slice(0, AT_FIRST).map(({ name }) => name));
    if (!isSame) this.draw();
  }

  private get matches(): PortState[] {
    const words = this.search.value.toLowerCase().split(/\s+/);
    return this.ports.filter(({ name, unit = '' }) =>
      words.every((word) => `${name} ${unit}`.toLowerCase().includes(word)),
    );
  }

  /** Returns whether it is now plotted. */
  private choose(name: string, isOn: boolean): boolean {
    this.chosen ??= new Set();
    if (!isOn) this.chosen.delete(name);
    else if (this.chosen.size < MOST_PLOTTED) this.chosen.add(name);
    this.showCount();
    this.onChange();
    return this.chosen.has(name);
  }

  private showCount(): void {
    const size = this.chosen?.size ?? 0;
    setText(
      this.count,
      `${size} of ${this.ports.length} plotted${size >= MOST_PLOTTED ? ', the most at once' : ''}`,
    );
  }

  private draw(): void {
    const { matches } = this;
    this.list.replaceChildren(
      ...matches.slice(0, MOST_LISTED).map(({ name, unit }) => {
        const box = h('input', { type: 'checkbox' });
        box.checked = this.chosen?.has(name) === true;
        box.addEventListener('change', () => {
          box.checked = this.choose(name, box.checked);
        });
        return h(
          'li',
          {},
          h('label', {}, box, h('span', {}, name), h('span', { class: 'muted' }, unit ?? '')),
        );
      }),
    );
    const more = matches.length - MOST_LISTED;
    setText(
      this.remark,
      matches.length === 0 ? 'No port matches.' : more > 0 ? `${more} more. Narrow the search.` : '',
    );
    this.showCount();
  }
}
