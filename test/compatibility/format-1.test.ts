import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare, Results, report } from 'consort';
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from 'hyparquet';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { samplesIn } from '../results/samples.js';
import { project, ROOT, resultsIn, simulate } from '../support/project.js';

const FOLDER = join(ROOT, 'test/compatibility/format-1');
const SCENARIO = join(FOLDER, 'scenario.yaml');
const STORED = join(FOLDER, 'results');
const TEXT_FILES = ['table.csv', 'sampled.csv', 'lines.jsonl', 'meters.jsonl'];

/** All that the script published, as [stamp, value] by port. */
const PUBLISHED = {
  'script.level': [
    ['0', 0.30000000000000004],
    ['0.5', 1],
    ['0.5', Number.NaN],
    ['2.000000001', 1e21],
  ],
  'script.count': [
    ['0', 1],
    ['1', -9223372036854775808n],
  ],
  'script.open': [
    ['0', true],
    ['1', false],
  ],
  'script.state': [
    ['0', 'idle'],
    ['2.000000001', '@work'],
  ],
  'script.reals': [
    ['1', [1e-7, -Infinity]],
    ['1.5', []],
  ],
  'script.serial': [['1', 18446744073709551615n]],
  'script.note': ['=1+1', 'say "hi", twice\r\nor not; é😀', "'quoted", ''].map((text) => ['0.5', text]),
  'script.raw': [['0', Uint8Array.of(0, 255)]],
  'script.message': [{ to: ['a'], kW: 1.5 }, null, '-x', 7].map((value) => ['2.000000001', value]),
  'script.integers': [['1.5', [9007199254740993n, -1]]],
  'script.flags': [['1.5', [true, false]]],
  'script.words': [['1.5', ['a,b', '']]],
  'script.blobs': [['1.5', [Uint8Array.of(16), Uint8Array.of()]]],
  'script.mixed': [['1.5', [1, 'two', null]]],
};
/** A row has only a signal's last value of its tick. */
const IN_ROWS = { ...PUBLISHED, 'script.level': PUBLISHED['script.level'].toSpliced(1, 1) };
const SAMPLED = {
  'meter[0].power': [
    ['0', 1],
    ['2', 301.00000000000006],
  ],
  'meter[1].power': [
    ['0', 2],
    ['2', 302.00000000000006],
  ],
  'script.note': [['1', '']],
};
const METERS = {
  'meter[0].power': SAMPLED['meter[0].power'],
  'meter[1].power': SAMPLED['meter[1].power'],
  'meter-late.power': [
    ['0.25', 1],
    ['2.25', 1e23],
  ],
};

async function seriesOf(folder, observer) {
  const series = {};
  for (const { port, stamp, value } of await samplesIn(folder, observer))
    series[port] = [...(series[port] ?? []), [stamp, value]];
  return series;
}

/** As another program sees it. Its bytes may change with the library that writes it. */
async function parquetIn(folder) {
  const file = await asyncBufferFromFile(join(folder, 'columns.parquet'));
  const { schema, key_value_metadata } = await parquetMetadataAsync(file);
  const layout = JSON.parse(key_value_metadata.find(({ key }) => key === 'consort').value);
  return { schema, layout, rows: await parquetReadObjects({ file, utf8: false }) };
}

async function expectStoredFilesIn(out) {
  for (const file of TEXT_FILES) expect(resultsIn(out).text(file), file).toBe(resultsIn(STORED).text(file));
  expect(await parquetIn(out)).toEqual(await parquetIn(STORED));
}

/** The same fields with values of the same types, whatever they are. */
function shapeOf(value) {
  if (typeof value !== 'object' || value === null) return expect.any(value.constructor);
  return Object.fromEntries(Object.entries(value).map(([field, item]) => [field, shapeOf(item)]));
}

it.each([
  ['lines', PUBLISHED],
  ['table', IN_ROWS],
  ['columns', IN_ROWS],
  ['sampled', SAMPLED],
  ['meters', METERS],
])('reads every value of the observer "%s"', async (observer, expected) => {
  expect(await seriesOf(STORED, observer)).toEqual(expected);
});

it('reads times and microsteps', async () => {
  const samples = await samplesIn(STORED, 'lines');
  const tags = new Set(samples.map(({ time, microstep }) => `${time} ${microstep}`));
  expect([...tags]).toEqual(['0 0', '0.5 0', '1 0', '1.5 0', '1.5 1', '2.000000001 0']);
});

it('reads the manifest', () => {
  const { manifest } = new Results(STORED);
  expect(manifest).toMatchObject({
    formatVersion: 1,
    status: 'completed',
    timeReached: 3,
    scenario: { seed: 1, time: { start: 0, stop: 3, resolution: 1e-9 } },
    changes: [{ at: 0.25 }, { at: 2.5, leave: ['meter-late'] }],
    agents: { script: { internalEvents: 6, outputs: 27 } },
  });
  expect(manifest.observers.table.ports[0]).toEqual({
    name: 'script.level',
    type: 'real',
    kind: 'signal',
    unit: 'm',
  });
});

it('passes over fields of the manifest that a later release may add', async () => {
  const folder = project();
  cpSync(STORED, folder, { recursive: true });
  const manifest = resultsIn(folder).manifest();
  const { scenario, observers, agents } = manifest;
  for (const part of [
    manifest,
    scenario,
    scenario.time,
    observers.table,
    observers.table.ports[0],
    agents.script,
  ])
    part.novelty = { of: 'a later release' };
  writeFileSync(join(folder, 'manifest.json'), JSON.stringify(manifest));
  expect(await seriesOf(folder, 'table')).toEqual(IN_ROWS);
  expect((await compare(folder, STORED)).isSame).toBe(true);
});

it('reports on it', async () => {
  const html = readFileSync(await report([STORED], { out: join(project(), 'report.html') }), 'utf8');
  const [{ state, points }] = JSON.parse(/id="report">(.*)<\/script>/.exec(html)[1]).runs;
  expect(state).toMatchObject({ status: 'completed', time: 3, notes: [] });
  expect(state.ports.map(({ name }) => name)).toEqual(Object.keys({ ...PUBLISHED, ...METERS }));
  expect(points[0]).toEqual({ times: [0, 0.5, 2.000000001], values: [0.30000000000000004, null, 1e21] });
});

it('repeats it: the same files, the same to compare, and a manifest with every field', async () => {
  const { out, manifest } = await simulate(SCENARIO, {}, { repeat: STORED });
  await expectStoredFilesIn(out);
  const { ports, ...verdict } = await compare(STORED, out);
  expect(verdict).toEqual({ isSame: true, span: { from: 0, to: 3 }, gaps: [], notes: [] });
  expect(ports).toHaveLength(3 * 14 + 3 + 3);

  const { formatVersion, status, timeReached, error, scenario, observers, changes, ...varying } =
    resultsIn(STORED).manifest();
  expect(manifest()).toMatchObject({
    ...shapeOf(varying),
    ...{ formatVersion, status, timeReached, error, scenario, observers },
    changes: [{ ...changes[0], folder: FOLDER }, changes[1]],
  });
});

it('replays it in place of the script, with the same files', async () => {
  const scenario = parse(readFileSync(SCENARIO, 'utf8'));
  scenario.agents.script = { adapter: 'replay', results: 'results' };
  const { out } = await simulate(scenario, {}, { folder: FOLDER, repeat: STORED });
  await expectStoredFilesIn(out);
});
