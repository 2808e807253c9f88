/**
 * npm runs this when it packs Consort or installs it from git, and also whenever a project links to an
 * installation. An installed package is built already, and cannot be built again.
 */

import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (existsSync('scripts/build.js'))
  execSync('npm run build', { stdio: ['ignore', process.stderr, process.stderr] });
