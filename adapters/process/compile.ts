import { execFile } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { promisify } from 'node:util';
import { type AgentContext, cachedBuild, findProgram, InputError, packagePath } from 'consort/adapter';

const SHOWN_LINES = 15;

export interface CppProgram {
  /** Absolute paths. The first names the program. */
  readonly sources: readonly string[];
  /** Where `#include "…"` looks, besides the including file's folder and Consort's own headers. */
  readonly includeFolders?: readonly string[];
  /** They follow the sources and Consort's flags, so they can name libraries and override `-std` or `-O`. */
  readonly flags?: readonly string[];
  /** Whatever else the program depends on, such as a library's version. */
  readonly fingerprint?: string;
}

/** The path of a C++ program, compiled on first use and again when it or a header of its own changes. */
export async function compileProgram(
  { sources, includeFolders = [], flags = [], fingerprint = '' }: CppProgram,
  context: Pick<AgentContext, 'log' | 'resolve' | 'temporaryFolder'>,
): Promise<string> {
  const missing = sources.find((source) => !existsSync(source));
  if (missing)
    throw new InputError(`there is no file ${missing}. Paths are relative to the scenario's file.`);
  const [compiler, ...leading] = findCompiler();
  const run = async (args: readonly string[]): Promise<string> => {
    const env = { ...process.env, TMPDIR: context.temporaryFolder() };
    const options = { cwd: context.resolve('.'), env, maxBuffer: 2 ** 26 };
    try {
      return (await promisify(execFile)(compiler, [...leading, ...args], options)).stdout;
    } catch (error) {
      throw explain(error, compiler, sources[0]);
    }
  };

  const folders = [...includeFolders, packagePath('adapters/process/include')];
  const searched = [
    ...folders,
    ...flags.filter((flag) => flag.startsWith('-I')).map((flag) => context.resolve(flag.slice(2))),
  ];
  // Fused multiply-adds are off, since compilers differ in where they use them, and results with them.
  const own = ['-std=c++17', '-O2', '-ffp-contract=off'];
  const name = parse(sources[0]).name;
  const recipe = JSON.stringify([compiler, leading, await run(['--version']), own, flags, fingerprint, name]);
  const folder = await cachedBuild(
    'programs',
    [recipe, ...textsOf(sources, searched)],
    context,
    async (output) => {
      context.log.info(`compiling ${basename(sources[0])}; later runs will reuse the result`);
      await run([
        ...own,
        ...folders.map((path) => `-I${path}`),
        ...sources,
        ...flags,
        '-o',
        join(output, name),
      ]);
    },
  );
  return join(folder, name);
}

/** The program and its leading arguments, since `CXX` may be a command such as `ccache g++`. */
function findCompiler(): string[] {
  const chosen = process.env.CXX?.match(/\S+/g);
  if (chosen) return chosen;
  const found = findProgram('c++') ?? findProgram('g++') ?? findProgram('clang++');
  if (found) return [found];
  throw new InputError(
    'there is no C++ compiler. Install one (Debian: apt-get install g++), or name it in CXX.',
  );
}

/** The sources and every header that they reach in the given folders. Asking the compiler would be far slower. */
function textsOf(sources: readonly string[], folders: readonly string[]): string[] {
  const files = new Set(sources);
  const texts: string[] = [];
  for (const file of files) {
    const text = readFileSync(file, 'latin1');
    texts.push(text);
    for (const [, header] of text.matchAll(/^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)/gm)) {
      const candidates = [dirname(file), ...folders].map((folder) => resolve(folder, header));
      const found = candidates.find((path) => existsSync(path) && statSync(path).isFile());
      if (found) files.add(found);
    }
  }
  return texts;
}

function explain(error: unknown, compiler: string, source: string): InputError {
  const { code, stderr } = error as { code?: string | number; stderr?: string };
  if (code === 'ENOENT' || code === 'EACCES') {
    return new InputError(`the C++ compiler "${compiler}" cannot be run (${code}). Correct or unset CXX.`);
  }
  const lines = (stderr || `${compiler} ended with ${code}`).trimEnd().split('\n');
  const first = Math.max(0, lines.findIndex((line) => /\berror\b|undefined reference/.test(line)) - 1);
  const shown = lines.slice(first, first + SHOWN_LINES);
  return new InputError(
    [`${basename(source)} does not compile. Mend it, or add the "flags" it needs:`, ...shown].join('\n    '),
  );
}
