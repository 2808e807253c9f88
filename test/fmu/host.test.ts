import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, PLACEMENTS, project, resultsIn } from '../support/project.js';
import { agent, scratchFolder } from './fmu-files.js';
import { FAULTS } from './models.js';
import { observing } from './scenarios.js';

describe.each(PLACEMENTS)('placed %s', (placement) => {
  /** Runs one FMU from the command line, and lists what is left in its temporary folder. */
  async function runAlone(plant: object, ports: string[], env: object = {}) {
    const scenario = { version: 1, time: { stop: 5 }, agents: { plant }, ...observing(...ports) };
    const [cwd, TMPDIR] = [project({ 'scenario.json': scenario }), scratchFolder()];
    const args = ['run', 'scenario.json', '--out', 'out', '--placement', placement];
    const { code } = await cli(args, { cwd, env: { TMPDIR, ...env } });
    return { code, results: resultsIn(join(cwd, 'out')), left: readdirSync(TMPDIR) };
  }

  it('an FMU reads decimal points in any locale, and may crash on being unloaded', async () => {
    const ports = ['plant.parsed', 'plant.isCLocale'];
    const { code, results, left } = await runAlone(agent('lodger', 2), ports, { LC_ALL: 'de_DE.UTF-8' });
    expect({ code, left }).toEqual({ code: 0, left: [] });
    expect(results.rows().at(-1)).toEqual({ time: 5, 'plant.parsed': 1.5, 'plant.isCLocale': 1 });
  });

  it('an FMU that crashes leaves no unpacked files', async () => {
    const plant = agent('faulty', 2, { parameters: { fault: FAULTS.indexOf('segfault') } });
    expect(await runAlone(plant, ['plant.steps'])).toMatchObject({ code: 1, left: [] });
  });
});
