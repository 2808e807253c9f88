import { basename, dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { filesIn, read } from '../support/files.js';
import { relativeLinks } from './markdown.js';

const FILES = filesIn('examples');
const NAMES = [...new Set(FILES.flatMap((file) => /^examples\/([^/]+)\//.exec(file)?.[1] ?? []))];
const TESTS = filesIn('test')
  .filter((file) => file.endsWith('.test.ts') && !file.startsWith('test/manual/'))
  .map(read);

/**
 * Each example is run, and its results are checked, beside the tests of what it shows. Running it again here
 * would only cost time, so this looks for the test that names it. It cannot tell what that test asserts.
 */
function isNamedByTest(file) {
  const [folder, stem] = [dirname(file), basename(file).replace(/\.\w+$/, '')];
  const mentions = (test) =>
    (stem === 'scenario' && test.includes(`simulateExample('${basename(folder)}'`)) ||
    (new RegExp(`${folder}['"\`/]`).test(test) && new RegExp(`\\b${stem}(\\.ya?ml|')`).test(test));
  return TESTS.some(mentions);
}

it('has a test for every scenario and launch file that ships', () => {
  const scenarios = [...FILES, ...filesIn('config')].filter((file) => /\.(ya?ml|ssd|ssp)$/.test(file));
  expect(scenarios.length).toBeGreaterThan(NAMES.length);
  expect(scenarios.filter((file) => !isNamedByTest(file))).toEqual([]);
  expect(['examples/new/scenario.yaml', 'examples/room/new.yaml'].filter(isNamedByTest)).toEqual([]);
});

it('lists every example in the table of examples', () => {
  expect(relativeLinks(read('examples/README.md'))).toEqual(expect.arrayContaining(NAMES));
});

describe.each(NAMES)('a copy of %s', (name) => {
  const readme = () => read(`examples/${name}/README.md`);

  it('has the command that init suggests, and every scenario that its README names', () => {
    expect(readme()).toMatch(/^consort run scenario\.yaml\b/m);
    const named = readme()
      .match(/[\w./-]+\.yaml/g)
      .map((file) => `examples/${name}/${file}`);
    expect(FILES).toEqual(expect.arrayContaining(named));
  });

  it('needs nothing from outside its folder', () => {
    const own = FILES.filter((file) => file.startsWith(`examples/${name}/`));
    expect(own.filter((file) => read(file).includes('../'))).toEqual([]);
  });
});
