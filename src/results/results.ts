import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { draftOf, isParquet } from '../observation/file-names.js';
import { FORMAT_VERSION, MANIFEST_FILE, type Manifest } from '../observation/manifest.js';
import { InputError, messageOf } from '../values/errors.js';
import { PORT_TYPES } from '../values/port.js';
import { suggest } from '../values/suggest.js';
import { holdsFile, readStretch } from './files.js';
import type { Sample } from './sample.js';

/** As much as readers lean on. It is built when needed, since every adapter loads this file. */
function manifestShape(): z.ZodType {
  const port = z.looseObject({
    name: z.string(),
    type: z.enum(PORT_TYPES),
    kind: z.enum(['signal', 'event']),
  });
  return z.looseObject({
    status: z.enum(['running', 'completed', 'failed', 'interrupted']),
    timeReached: z.number(),
    scenario: z.looseObject({
      time: z.looseObject({ start: z.number(), stop: z.number() }),
      agents: z.record(z.string(), z.looseObject({ adapter: z.string() })),
      couplings: z.array(z.looseObject({ from: z.string(), to: z.string() })),
    }),
    observers: z.record(z.string(), z.looseObject({ file: z.string().optional(), ports: z.array(port) })),
    agents: z.record(z.string(), z.looseObject({})),
  });
}

/** Checks the text of a manifest. Throws `InputError`, which blames `source`. */
export function parseManifest(text: string, source: string): Manifest {
  const refuse = (message: string): never => {
    throw new InputError({ file: source, message });
  };
  let manifest: Manifest | null;
  try {
    manifest = JSON.parse(text);
  } catch (error) {
    return refuse(`has a damaged ${MANIFEST_FILE} (${messageOf(error)}).`);
  }
  if (manifest && manifest.formatVersion > FORMAT_VERSION)
    refuse(`has results of format ${manifest.formatVersion}. Open it with a newer Consort.`);
  if (!manifestShape().safeParse(manifest).success) refuse(`has a ${MANIFEST_FILE} that is not Consort's.`);
  return manifest as Manifest;
}

/** A results folder, finished or not. Nothing is read from outside it, whatever its manifest or its links say. */
export class Results {
  readonly manifest: Manifest;
  private readonly version: string;

  /** Throws `InputError`. */
  constructor(readonly folder: string) {
    if (!this.has(MANIFEST_FILE)) {
      const message = `is no results folder: it has no ${MANIFEST_FILE}. Give the --out folder of a run.`;
      throw new InputError({ file: folder, message });
    }
    this.version = this.versionNow();
    this.manifest = parseManifest(readFileSync(join(folder, MANIFEST_FILE), 'utf8'), folder);
  }

  /** Whether the manifest has been written again since it was read. */
  get isStale(): boolean {
    return this.versionNow() !== this.version;
  }

  has(file: string): boolean {
    return holdsFile(this.folder, file);
  }

  /** The file here that has an observer's rows. Until a Parquet file has been made, that is its draft. */
  fileOf(observer: string): string | undefined {
    const file = this.manifest.observers[observer]?.file;
    return file && [file, draftOf(file)].find((name) => this.has(name));
  }

  /** All that an observer has recorded, in order, a stretch at a time. Throws `InputError`. */
  async *samples(observer: string): AsyncGenerator<Sample[]> {
    const { folder, manifest } = this;
    if (!Object.hasOwn(manifest.observers, observer)) {
      const message = `has no observer "${observer}". ${suggest(observer, Object.keys(manifest.observers))}`;
      throw new InputError({ file: folder, message });
    }
    const { file: named, ports } = manifest.observers[observer];
    const file = this.fileOf(observer);
    if (file === undefined) {
      const why = named ? 'It is on the machine that ran that observer.' : 'A module keeps its own records.';
      throw new InputError({ file: folder, message: `has no file of the observer "${observer}". ${why}` });
    }
    try {
      if (isParquet(file)) return yield* (await import('./parquet/read.js')).readParquet(join(folder, file));
      // Every adapter loads this file, and few need the parsers.
      const { Tail } = await import('./tail.js');
      const tail = new Tail({ file, ports }, (offset) => readStretch(folder, file, offset));
      for (let samples = await tail.next(); samples; samples = await tail.next()) yield samples;
    } catch (error) {
      throw new InputError({ file: join(folder, file), message: `is damaged: ${messageOf(error)}.` });
    }
  }

  private versionNow(): string {
    const { ino, mtimeMs, size } = lstatSync(join(this.folder, MANIFEST_FILE));
    return [ino, mtimeMs, size].join();
  }
}
