import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { filesIn, read } from '../support/files.js';
import { ROOT } from '../support/project.js';
import { anchors, relativeLinks } from './markdown.js';

const PAGES = ['README.md', ...filesIn('docs'), ...filesIn('examples')].filter((file) =>
  file.endsWith('.md'),
);

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split('#').map(decodeURIComponent);
  const file = path === '' ? page : join(dirname(page), path);
  if (file.startsWith('..') || !existsSync(join(ROOT, file))) return false;
  return anchor === undefined || (file.endsWith('.md') && anchors(read(file)).includes(anchor));
}

it('has a file or a heading at the end of every relative link', () => {
  const links = PAGES.flatMap((page) => relativeLinks(read(page)).map((link) => [page, link]));
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(links.filter(([page, link]) => !leadsSomewhere(page, link))).toEqual([]);
});

it('has every page that is named by its path, as a copied example must name it', () => {
  const named = PAGES.flatMap((page) => read(page).match(/(?<=`)docs\/[\w/-]+\.md(?=`)/g) ?? []);
  expect(named).not.toEqual([]);
  expect(named.filter((page) => !PAGES.includes(page))).toEqual([]);
});

it('tells a broken link from a sound one', () => {
  const links = relativeLinks(
    '[`a`](gone.md) `[b](code.md)` [c](#units)\n```\n[d](block.md)\n```\n[e](#unit) [f](https://nats.io) ![g](../LICENSE)',
  );
  expect(links.map((link) => [link, leadsSomewhere('docs/scenario.md', link)])).toEqual([
    ['gone.md', false],
    ['#units', true],
    ['#unit', false],
    ['../LICENSE', true],
  ]);
});
