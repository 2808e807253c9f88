import { ok, strictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { run, view } from 'consort';
import { packagePath } from 'consort/adapter';
import type { Browser } from 'playwright-core';
import { openRunPage } from '../src/view/view.js';
import { launchBrowser } from '../test/support/browser.js';
import { inScratch, LAUNCHES, median, printHeader, printRow, rounded, spread } from './measure.js';
import { fmuLoop } from './workloads.js';

const POINTS = 10_000_000;
const SETTLE_MS = 1500;
const ZOOMS = 9;

/** The demo as `consort demo` places it, with no page and with one that is open before the run starts. */
async function timeDemo(browser: Browser | undefined): Promise<{ seconds: number; results: string }> {
  const page = browser && (await openRunPage());
  const tab = await browser?.newPage();
  await tab?.goto(page?.url ?? '');
  // A browser is busy for a while after it has opened or closed a tab, whatever the page.
  await setTimeout(SETTLE_MS);
  try {
    return await inScratch(async (out) => {
      const began = performance.now();
      await run(packagePath('examples/smart-grid/scenario.yaml'), {
        out,
        placement: 'processes',
        onStart: page?.onStart,
      });
      const seconds = (performance.now() - began) / 1000;
      await tab?.waitForSelector('.panel');
      return { seconds, results: readFileSync(join(out, 'results.csv'), 'utf8') };
    });
  } finally {
    await tab?.close();
    await page?.close();
  }
}

async function reportCost(browser: Browser): Promise<void> {
  const [without, beside]: number[][] = [[], []];
  while (without.length < LAUNCHES + 2) {
    const [plain, watched] = [await timeDemo(undefined), await timeDemo(browser)];
    strictEqual(watched.results, plain.results);
    without.push(plain.seconds);
    beside.push(watched.seconds);
  }
  printHeader('The demo', 'Median', 'Least to most', 'Ratio');
  for (const [name, times] of Object.entries({ alone: without, 'with the page open': beside }))
    printRow(
      name,
      `${rounded(median(times))} s`,
      `${spread(times)} s`,
      rounded(median(times) / median(without)),
    );
}

function reportSize(browser: Browser): Promise<void> {
  return inScratch(async (out) => {
    await run(
      { ...fmuLoop(POINTS), observers: { results: { ports: ['fmu.y'] } } },
      { out, placement: 'inline' },
    );
    const page = await view({ results: out });
    const tab = await browser.newPage();
    const caption = (): Promise<string | null> => tab.textContent('#range');
    const began = performance.now();
    await tab.goto(page.url);
    await tab.locator('#range', { hasText: / to [^,]*$/ }).waitFor({ timeout: 0 });
    const reading = (performance.now() - began) / 1000;
    const zooms: number[] = [];
    while (zooms.length < ZOOMS) {
      const before = await caption();
      const pressed = performance.now();
      await tab.press('.area', '+');
      while ((await caption()) === before);
      zooms.push(performance.now() - pressed);
    }
    ok(Number(await tab.getAttribute('.panel', 'data-points')) > 1000);
    await page.close();
    printHeader('Points', 'Reading the file', 'From a key to the new plot', 'Least to most');
    printRow(rounded(POINTS), `${rounded(reading)} s`, `${rounded(median(zooms))} ms`, `${spread(zooms)} ms`);
  });
}

export async function reportPage(): Promise<void> {
  const browser: Browser = await launchBrowser();
  try {
    await reportCost(browser);
    await reportSize(browser);
  } finally {
    await browser.close();
  }
}
