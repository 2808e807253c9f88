import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/project.js';

/** What following an example's README leaves in a clone. */
const LEFTOVERS = ['runs', '.venv', '__pycache__'];

/** The files under a folder of the project, by their paths from its root. */
export function filesIn(folder) {
  return readdirSync(join(ROOT, folder), { withFileTypes: true })
    .filter(({ name }) => !LEFTOVERS.includes(name))
    .flatMap((entry) =>
      entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`,
    );
}

export const read = (file) => readFileSync(join(ROOT, file), 'utf8');

const withoutBlocks = (markdown) => markdown.replace(/^ *```.*?^ *```$/gms, '');

/** The targets of a page's links and images, but for those with a scheme. */
export function relativeLinks(markdown) {
  const prose = withoutBlocks(markdown).replace(/`[^`]*`/g, 'code');
  return Array.from(
    prose.matchAll(/\]\(([^)\s]*)|^\[[^\]]+\]: +(\S+)/gm),
    ([, inline, defined]) => inline ?? defined,
  ).filter((target) => !/^[a-z]+:/.test(target));
}

/** The anchors of a page's headings, as GitHub makes them. */
export function anchors(markdown) {
  const slugs = Array.from(withoutBlocks(markdown).matchAll(/^#+ +(.*)/gm), ([, heading]) =>
    heading
      .replace(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}
