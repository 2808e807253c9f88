import { resultFileName, tracesOf } from '../../observation/file-names.js';
import { MANIFEST_FILE } from '../../observation/manifest.js';
import { readStretch } from '../../results/files.js';
import type { Site } from '../site.js';

/** For a page on another machine: a stretch of the manifest or of an observer's file, and of nothing else. */
export async function readOwnResult(
  { crew, scenario }: Site,
  file: string,
  offset: number,
): Promise<Uint8Array> {
  const isResult =
    file === MANIFEST_FILE ||
    scenario.observers.some((spec) => tracesOf(resultFileName(spec)).includes(file));
  return isResult && crew.resultsFolder ? readStretch(crew.resultsFolder, file, offset) : new Uint8Array();
}
