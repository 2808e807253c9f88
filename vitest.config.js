import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const manifest = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));

/** Tests import the package's entry points from source. Only child processes run the build. */
const alias = Object.entries(manifest.exports)
  .filter(([, target]) => target.default)
  .map(([entry, target]) => ({
    find: new RegExp(`^consort${entry.slice(1)}$`),
    replacement: fileURLToPath(new URL(target.default.replace(/dist\/(.*)\.js$/, '$1.ts'), import.meta.url)),
  }));

/** Many tests wait on wall time, so it takes three to keep two cores busy. */
const workers = Math.max(3, availableParallelism() >> 1);

export default defineConfig(({ mode }) => ({
  resolve: { alias },
  test: {
    include: [mode === 'soak' ? 'test/operations/soak.ts' : 'test/**/*.test.ts'],
    // A pool that shrinks can end a worker between two of its files.
    minWorkers: workers,
    maxWorkers: workers,
    // Loading the source afresh for each file would take a tenth of the whole time.
    isolate: false,
    unstubEnvs: true,
    // With extra authorities, each of the tests' 1,400 Node processes would parse all certificates as it starts.
    env: { NODE_EXTRA_CA_CERTS: '', REGISTRY_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? '' },
    // These only catch a hang. No test depends on how fast the machine is.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
