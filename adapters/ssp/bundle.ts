import { cpSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join, parse } from 'node:path';
import { uniqueName } from '../fmu/standalone/names.js';

/** The folder of the scenario: every file that it needs, side by side, under plain names. */
export class Bundle {
  readonly folder: string;
  readonly files: string[] = [];
  private readonly stems = new Set<string>();
  private readonly fmus = new Map<string, string>();

  constructor(parent: string) {
    this.folder = mkdtempSync(join(parent, 'scenario-'));
  }

  addFmu(path: string): string {
    const known = this.fmus.get(path);
    if (known) return known;
    const name = this.claim(parse(basename(path)).name, '.fmu');
    // Windows lets only some users make links.
    if (process.platform === 'win32') cpSync(path, join(this.folder, name), { recursive: true });
    else symlinkSync(path, join(this.folder, name));
    this.fmus.set(path, name);
    return name;
  }

  addModule(stem: string, text: string): string {
    const name = this.claim(stem, '.mjs');
    writeFileSync(join(this.folder, name), text);
    return name;
  }

  private claim(stem: string, extension: string): string {
    const name = uniqueName(stem.replace(/[^\p{L}\p{N}_-]+/gu, '_').slice(0, 60), this.stems) + extension;
    this.files.push(name);
    return name;
  }
}
