#!/bin/sh
set -eu
cd "$(dirname "$0")/.."
sh scripts/system-packages.sh
sh scripts/set-up.sh
exec node_modules/.bin/vitest run "$@"
