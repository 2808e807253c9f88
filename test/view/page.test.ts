import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { report } from 'consort';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { clock, MODELS, relay, script } from '../support/models.js';
import { until } from '../support/processes.js';
import { project, resultsIn, simulate, startCli } from '../support/project.js';

let browser = null;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

/** A tab that notes every request and every error. */
async function open(url, settings = {}) {
  const context = await browser.newContext(settings);
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const [requests, errors] = [[], []];
  page.setDefaultTimeout(60_000);
  page.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (line) => line.type() === 'error' && errors.push(line.text()));
  page.on('dialog', (dialog) => dialog.accept());
  await page.goto(url);
  const textOf = (selector) => page.locator(selector).first().textContent();
  const points = async () => Number(await page.locator('.panel').first().getAttribute('data-points'));
  const shows = (selector, text) => until(async () => (await textOf(selector)) === text);
  return { page, requests, errors, textOf, points, shows };
}

const scenarioWith = (parameters, more) => ({
  agents: { gears: clock({ period: 0.01, ...parameters }), echo: relay({}, { count: 2 }) },
  couplings: [{ from: 'gears.out', to: 'echo[*].in' }],
  observers: { results: { ports: ['gears.out', 'echo[*].out'] } },
  ...more,
});

async function runWithPage(scenario, ...args) {
  const cwd = project({ ...MODELS, 's.json': scenario });
  const command = startCli(['run', 's.json', '--ui', '--out', 'out', ...args], { cwd });
  const { url } = await until(() => command.logs().find((line) => line.url));
  return { command, url, results: resultsIn(join(cwd, 'out')), ...(await open(url)) };
}

it('a live run draws and grows, pause holds the clock, and the results are those of a run with no page', async () => {
  const scenario = scenarioWith({}, { time: { stop: '100d' }, realTime: 1 });
  const { page, command, url, results, requests, errors, textOf, points, shows } =
    await runWithPage(scenario);
  const first = await until(points);
  await until(async () => (await points()) > first);
  const hasColour = () =>
    page
      .locator('canvas')
      .first()
      .evaluate((canvas) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return data.some((red, at) => at % 4 === 0 && Math.abs(red - data[at + 1]) > 60);
      });
  await until(hasColour);

  await page.getByRole('button', { name: 'Pause' }).press('Enter');
  await shows('.status', 'paused');
  const looks = () => requests.filter((request) => request.endsWith('/state')).length;
  const afterLooks = async (count) => {
    const target = looks() + count;
    await until(() => looks() >= target);
    return textOf('#clock');
  };
  const held = await until(async () => {
    const [before, after] = [await afterLooks(1), await afterLooks(1)];
    return before === after && after;
  });
  expect(await afterLooks(3)).toBe(held);
  await page.getByRole('button', { name: 'Resume' }).press('Enter');
  await until(async () => (await textOf('#clock')) !== held);
  expect(await textOf('.node:has-text("gears")')).toMatch(/devs · .* s.* pid \d+/s);

  await page.getByRole('button', { name: 'Stop' }).click();
  await shows('.status', 'interrupted');
  expect([errors, requests.filter((request) => !request.startsWith(url))]).toEqual([[], []]);
  command.child.kill('SIGINT');
  expect((await command.exited).code).toBe(130);
  const plain = await simulate(
    { ...scenario, time: { stop: results.rows().at(-1).time }, realTime: false },
    MODELS,
  );
  expect(results.text()).toBe(plain.text());
});

it('a failed run shows its cause, and the page stays until Ctrl-C', async () => {
  const scenario = scenarioWith({ at: 50, act: 'throw' }, { time: { stop: 9 } });
  const { command, shows, points } = await runWithPage(scenario, '--placement', 'threads');
  await shows('[role=alert]', 'agent "gears" failed at 0.5 s: the gears broke');
  await until(async () => (await points()) >= 50);
  await until(() => command.messages().includes('until Ctrl-C'));
  command.child.kill('SIGINT');
  expect((await command.exited).code).toBe(1);
});

it('a report opens offline, and zooms, searches and unfolds by mouse and keyboard', async () => {
  const { out } = await simulate(scenarioWith({}, { time: { stop: 80 } }), MODELS);
  const url = pathToFileURL(await report([out])).href;
  const { page, requests, errors, textOf, points, shows } = await open(url, { offline: true });
  await shows('#range', '0 s to 80 s');
  expect(await textOf('.provenance')).toContain(resultsIn(out).manifest().scenarioHash);
  expect(await page.locator('.wall-time tbody th').allTextContents()).toHaveLength(4);

  const area = page.getByRole('group', { name: /^Plots/ });
  for (const [key, range] of [
    ['+', '20 s to 60 s'],
    ['ArrowRight', '30 s to 70 s'],
    ['-', '0 s to 80 s'],
  ]) {
    await area.press(key);
    await shows('#range', range);
  }
  await area.press('Shift+ArrowRight');
  await until(async () => /^41\.\d+ s$/.test(await textOf('.u-value')));

  const { x, y, width } = await page.locator('.u-over').first().boundingBox();
  await page.mouse.move(x + width / 2, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.525, y + 20, { steps: 3 });
  await page.mouse.up();
  await until(async () => /^(39\.9|40).* s to 4[12].* s$/.test(await textOf('#range')));
  // Every value of the three ports is drawn at this zoom.
  expect(await points()).toBeCloseTo(600, -2.3);

  await page.getByRole('searchbox').fill('ECHO 1');
  await page.getByRole('checkbox').press('Space');
  await until(
    async () => (await page.locator('.u-label').allTextContents()).join() === 'time,gears.out,echo[0].out',
  );
  await page.getByRole('button', { name: /^echo/ }).press('Enter');
  expect(await page.locator('.node .name').allTextContents()).toEqual([
    'gears',
    'echo[0]',
    'echo[1]',
    'results',
  ]);
  expect([errors, requests]).toEqual([[], [url]]);
});

it('names and values with markup stay text', async () => {
  const name = '<img src=x id=in>';
  const value = '</script><b id=in>"&amp;';
  const port = { type: 'string', unit: '<i id=in>' };
  const { out } = await simulate(
    {
      time: { stop: 2 },
      agents: { [name]: script([[1, value]], port) },
      observers: { '<u id=in>': { ports: [`${name}.out`] } },
    },
    MODELS,
  );
  const file = await report([out], { title: `</title>${value}`, note: value });
  const { page, errors, textOf, shows } = await open(pathToFileURL(file).href, {
    viewport: { width: 380, height: 800 },
  });
  await shows('h1', `</title>${value}`);
  await page.locator('.u-over').hover();
  await shows('.u-series:last-child', `${name}.out${value}`);
  await page.getByText('The scenario as it ran').click();
  await until(async () => (await textOf('.provenance pre')).includes(name));
  expect(await textOf('.node .name')).toBe(name);
  expect([await page.locator('#in').count(), errors]).toEqual([0, []]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(380);
});
