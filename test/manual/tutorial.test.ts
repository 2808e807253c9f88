import { exec } from 'node:child_process';
import { readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, it } from 'vitest';
import { project, ROOT } from '../support/project.js';

const PAGE = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
/** The reader's folder, as the page shows it. */
const FOLDER = '/home/me/battery';

/** A `console` block is commands with their output. Any other is a file, named by the words just before it. */
const BLOCKS = Array.from(
  PAGE.matchAll(/(?:`([^`\n]+)`:\n\n)?^```(\w*)\n(.*?)^```$/gms),
  ([, file, language, text]) => ({ file, language, text }),
);

function commandsIn(text) {
  return Array.from(text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm), ([, line, shown]) => ({ line, shown }));
}

/** The last digits of an FMU's result depend on the C library. */
const rounded = (text) => text.replace(/\d+\.\d{10,}/g, (number) => Number(number).toPrecision(12));

/** Off a terminal, progress and logs are JSON lines, which the page leaves out. */
function shell(line, cwd, env) {
  return new Promise((resolve) => {
    exec(line, { cwd, env }, (error, stdout, stderr) => {
      const output = (stdout + stderr.replace(/^\{"level":.*\n/gm, '')).replaceAll(cwd, FOLDER);
      resolve({ code: error ? (error.code ?? error.signal) : 0, output: rounded(output), stderr });
    });
  });
}

it("prints what the tutorial shows, from the tutorial's own files and commands", async () => {
  const [cwd, bin] = [realpathSync(project()), project()];
  symlinkSync(join(ROOT, 'bin/consort.js'), join(bin, 'consort'));
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };

  let commandsRun = 0;
  for (const { file, language, text } of BLOCKS) {
    if (language !== 'console') {
      expect(file, `the name of the file\n${text}`).toBeDefined();
      writeFileSync(join(cwd, file), text);
      continue;
    }
    for (const { line, shown } of commandsIn(text)) {
      const { stderr, ...outcome } = await shell(line, cwd, env);
      const code = shown.startsWith('error:') ? 2 : 0;
      expect(outcome, `${line}\n${stderr}`).toEqual({ code, output: rounded(shown) });
      commandsRun++;
    }
  }
  expect(commandsRun).toBe(PAGE.match(/^\$ /gm).length);
  expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toContain('battery.p_kw');
});
