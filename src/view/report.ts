import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { toJson } from '../scenario/resolved.js';
import { InputError, messageOf } from '../values/errors.js';
import { suggest } from '../values/suggest.js';
import { describeRun } from './describe.js';
import { DATA_TAG, pageDocument } from './document.js';
import { folderFeed } from './feed.js';
import { Recording } from './recording.js';
import type { Report } from './state.js';

/** A column keeps up to four points, so a report stays under about 20 MB. */
const COLUMNS = { ofAll: 150_000, mostEach: 10_000, leastEach: 250 };

export interface ReportOptions extends Partial<Pick<Report, 'title' | 'note' | 'ports'>> {
  /** Default: `report.html` in the first folder. */
  readonly out?: string;
  /** Whether to replace a file that is not an earlier report. */
  readonly force?: boolean;
  /** A name for each run. Default: its folder's. */
  readonly labels?: readonly string[];
}

export async function writeReport(folders: readonly string[], options: ReportOptions): Promise<string> {
  if (folders.length === 0) throw new InputError('a report needs a results folder.');
  const names = folders.map((folder) => basename(resolve(folder)));
  const labels = options.labels ?? (new Set(names).size === names.length ? names : folders);
  const runs: Report['runs'][number][] = [];
  for (const [at, folder] of folders.entries())
    runs.push(await readRun(folder, labels[at] ?? folder, folders.length));

  const known = runs.flatMap(({ state }) => state.ports.map(({ name }) => name));
  const unknown = options.ports?.find((port) => !known.includes(port));
  if (unknown !== undefined)
    throw new InputError({
      file: '--plot',
      message: `"${unknown}" was not observed. ${suggest(unknown, known)}`,
    });
  const { title = labels.join(' and '), note, ports, out = join(folders[0], 'report.html') } = options;
  write(out, pageDocument({ title, note, ports, runs }), options.force === true);
  return resolve(out);
}

async function readRun(folder: string, label: string, runs: number): Promise<Report['runs'][number]> {
  const feed = folderFeed(folder, label);
  const manifest = await feed.manifest();
  const recording = new Recording(feed);
  await recording.catchUp(manifest);
  const state = describeRun(feed, manifest, recording);
  const share = Math.floor(COLUMNS.ofAll / runs / state.ports.length);
  const columns = Math.max(COLUMNS.leastEach, Math.min(COLUMNS.mostEach, share));
  const to = state.status === 'completed' ? state.stop : Math.max(state.time, recording.lastTime);
  const points = state.ports.map(({ name }) => recording.points(name, { from: state.start, to, columns }));
  const isThinned = points.some(({ times }, at) => times.length < state.ports[at].count);
  const thinning = `Dense stretches keep only their extremes, in ${columns} columns. The result files have every value.`;
  return {
    state: { ...state, notes: [...state.notes, ...(isThinned ? [thinning] : [])] },
    scenario: toJson(manifest.scenario, 2),
    points,
  };
}

function write(file: string, html: string, force: boolean): void {
  try {
    if (force || !existsSync(file) || readFileSync(file, 'utf8').includes(DATA_TAG)) {
      writeFileSync(file, html);
      return;
    }
  } catch (error) {
    throw new InputError({ file, message: `cannot be written (${messageOf(error)}). Choose another --out.` });
  }
  throw new InputError({ file, message: 'exists and is no report. Choose another --out, or add --force.' });
}
