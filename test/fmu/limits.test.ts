import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Zippable } from 'fflate';
import { describe, expect, it } from 'vitest';
import { asArchive, asFolder, sourceFmu } from './fmu-files.js';
import { Rig, refusals } from './rig.js';

const link = (target: string): Zippable[string] => [Buffer.from(target), { os: 3, attrs: 0o120777 << 16 }];
const refusal = async (path: string): Promise<string> => (await refusals(path)).join();

describe('an archive', () => {
  it.each(['../../outside', '/outside'])('is refused for a link to %s', async (target) => {
    const path = asArchive(sourceFmu('block', 2), { 'resources/door': link(target) });
    expect(await refusal(path)).toMatch(/the link resources\/door points outside the archive/);
  });

  it('may link to its own files', async () => {
    const files = { ...sourceFmu('guest', 2), 'resources/real.txt': '4' };
    const links = { 'resources/data/number.txt': link('../middle'), 'resources/middle': link('real.txt') };
    const rig = await Rig.open(asArchive(files, links));
    expect(await rig.start(['resource'])).toEqual({ resource: 4 });
  });

  it('is refused for folders nested too deep', async () => {
    const path = asArchive({ ...sourceFmu('block', 2), [`${'a/'.repeat(64)}file`]: '' });
    expect(await refusal(path)).toMatch(/nests folders more than 64 deep/);
  });

  /** An archive whose listing gives this size for each of its files. */
  function claiming(size: number): string {
    const path = asArchive(sourceFmu('block', 2));
    const bytes = readFileSync(path);
    for (let at = bytes.indexOf('PK\x01\x02'); at >= 0; at = bytes.indexOf('PK\x01\x02', at + 1)) {
      bytes.writeUInt32LE(size, at + 24);
    }
    writeFileSync(path, bytes);
    return path;
  }

  it('is refused for its listed size, and for holding more than it lists', async () => {
    expect(await refusal(claiming(3 * 2 ** 30))).toMatch(/holds more than 4 GiB/);
    expect(await refusal(claiming(10))).toMatch(/cannot be unpacked: too many bytes/);
  });

  it('is refused for its number of entries', async () => {
    // The three records that end a ZIP64 archive, which alone can list so many.
    const bytes = Buffer.alloc(98);
    bytes.write('PK\x06\x06', 0);
    bytes.writeUInt32LE(100_001, 32);
    bytes.write('PK\x06\x07', 56);
    bytes.write('PK\x05\x06', 76);
    const path = join(asFolder({ 'many.fmu': bytes }), 'many.fmu');
    expect(await refusal(path)).toMatch(/more than 100000 entries/);
  });
});

describe('a model description', () => {
  it('is refused for its size', async () => {
    const folder = asFolder(sourceFmu('block', 2));
    truncateSync(join(folder, 'modelDescription.xml'), 2 ** 28 + 1);
    expect(await refusal(folder)).toMatch(/larger than 256 MiB/);
  });

  it('is refused for its nesting', async () => {
    const edit = (xml: string): string => xml.replace('<ModelVariables>', `${'<a>'.repeat(100)}$&`);
    expect(await refusal(asFolder(sourceFmu('block', 2, { edit })))).toMatch(/more than 100 deep/);
  });

  it('is refused for an array too large to hold', async () => {
    const edit = (xml: string): string => xml.replace('start="2"', 'start="99999999999"');
    expect(await refusal(asFolder(sourceFmu('matrix', 3, { edit })))).toMatch(
      /"A" has more than \d+ elements/,
    );
  });
});
