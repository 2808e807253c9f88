#!/bin/sh
# Installs the npm packages if the lock file has changed, then builds.
set -eu
cd "$(dirname "$0")/.."
stamp=node_modules/.installed-lock.json
if ! cmp -s package-lock.json "$stamp"; then
  # Native packages ship their binaries, so no install script is needed.
  npm ci --include=dev --ignore-scripts >&2
  cp package-lock.json "$stamp"
fi
node scripts/build.js
