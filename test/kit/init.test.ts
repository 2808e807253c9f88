import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { cli, project, ROOT, resultsIn } from '../support/project.js';

const shell = (script, cwd) => promisify(execFile)('sh', ['-ec', script], { cwd });

/** Runs the commands that `init` printed, as a user would, and returns the results of the run. */
async function follow(stdout, cwd, folder) {
  const printed = await shell(stdout.split('Next:\n')[1], cwd);
  const runs = join(cwd, folder, 'runs');
  return { ...printed, ...resultsIn(join(runs, readdirSync(runs)[0])) };
}

describe('consort init', () => {
  it('writes a scenario in which the thermostat holds the room near 20 °C', async () => {
    const cwd = project();
    const { code, stdout } = await cli(['init', "Ann's room"], { cwd });
    expect(code).toBe(0);
    const rows = (await follow(stdout, cwd, "Ann's room")).rows();
    expect(rows[0]).toMatchObject({ time: 0, 'room.temperature': 17 });
    expect(rows.at(-1).time).toBe(6 * 3600);
    const offsets = rows
      .filter(({ time }) => time > 3600)
      .map((row) => Math.abs(row['room.temperature'] - 20));
    expect(Math.max(...offsets)).toBeLessThan(0.8);
  });

  it('writes an adapter whose test passes and whose scenario runs, with nothing to install', async () => {
    const cwd = project();
    const { stdout } = await cli(['init', '--adapter'], { cwd });
    const followed = await follow(stdout, cwd, '.');
    expect(followed.stdout).toMatch(/pass 1\n.*fail 0/);
    expect(followed.text()).toBe('time,workshop.done\n1.5,saw\n3,drill\n4.5,sand\n8.5,paint\n');
  });

  it('writes a test that fails once the adapter breaks the contract', async () => {
    const cwd = project();
    await cli(['init', '--adapter'], { cwd });
    const file = join(cwd, 'adapter.ts');
    writeFileSync(file, readFileSync(file, 'utf8').replace('timeline.toTicks(', '('));
    await expect(shell('node --test', cwd)).rejects.toMatchObject({
      stdout: expect.stringContaining('getNextEventTime returned 0.3'),
    });
  });

  it('lets npm restore the link to this installation without a registry', async () => {
    const cwd = project();
    await cli(['init', '--adapter'], { cwd });
    rmSync(join(cwd, 'node_modules'), { recursive: true });
    // npm would otherwise build this clone again, under the other tests.
    await shell('npm install --offline --no-audit --ignore-scripts', cwd);
    expect(realpathSync(join(cwd, 'node_modules/consort'))).toBe(realpathSync(ROOT));
  });

  it('copies an example whole, and suggests the nearest for a misspelt name', async () => {
    const cwd = project();
    const { stderr } = await cli(['init', '--example', 'bouncingball'], { cwd });
    expect(stderr).toContain('there is no example "bouncingball". Did you mean "bouncing-ball"?');
    await cli(['init', '--example', 'bouncing-ball'], { cwd });
    const source = 'ball/sources/ball.c';
    expect(readFileSync(join(cwd, source))).toEqual(
      readFileSync(join(ROOT, 'examples/bouncing-ball', source)),
    );
  });

  it('names each file that is in the way, and writes nothing', async () => {
    const cwd = project({ 'scenario.yaml': 'mine', 'package.json': 'mine' });
    const { code, stderr } = await cli(['init', '--adapter'], { cwd });
    expect(code).toBe(2);
    expect(stderr).toContain('scenario.yaml already exists');
    expect(stderr).toContain('package.json already exists');
    expect(readdirSync(cwd).map((file) => readFileSync(join(cwd, file), 'utf8'))).toEqual(['mine', 'mine']);
  });

  it('refuses a folder that is a file', async () => {
    const { code, stderr } = await cli(['init', 'notes'], { cwd: project({ notes: 'mine' }) });
    expect(code).toBe(2);
    expect(stderr).toContain('notes cannot be written to');
  });
});
