import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { checkAdapter } from 'consort/conformance';
import { describe, expect, it } from 'vitest';
import { MODELS, script } from '../support/models.js';
import { project, ROOT, simulate } from '../support/project.js';

/** The guide's code blocks, by the file name in their first line. */
const FILES = Object.fromEntries(
  Array.from(
    readFileSync(join(ROOT, 'docs/writing-an-adapter.md'), 'utf8').matchAll(
      /```[jt]s\n(\/\/ ([\w.]+).*?)```/gs,
    ),
    ([, code, name]) => [name, code],
  ),
);

describe("the guide's code", () => {
  it('fills the tank from the moment that the belt delivers', async () => {
    const scenario = {
      time: { stop: 3 },
      agents: {
        tap: script([[0, 4]]),
        belt: { adapter: './belt.ts', transit: 1.5 },
        tank: { adapter: './tank.ts' },
      },
      couplings: [
        { from: 'tap.out', to: 'belt.in' },
        { from: 'belt.out', to: 'tank.inflow' },
      ],
      observers: { results: { ports: ['tank.volume'] } },
    };
    const { rows } = await simulate(scenario, { ...MODELS, ...FILES });
    expect(rows().map((row) => row['tank.volume'])).toEqual([0, 0, 2, 6]);
  });

  it('has a stepped adapter that keeps the contract', async () => {
    expect(await checkAdapter('./tank.ts', {}, { folder: project(FILES) })).toMatchObject({ outputs: 11 });
  });

  it('has a test that passes', async () => {
    const cwd = project({ ...FILES, 'package.json': { type: 'module' } });
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(ROOT, join(cwd, 'node_modules/consort'));
    const { stdout } = await promisify(execFile)(process.execPath, ['--test'], { cwd });
    expect(stdout).toMatch(/pass 1\n.*fail 0/);
  });
});
