#!/bin/sh
set -eu
cd "$(dirname "$0")/.."
sh scripts/system-packages.sh
sh scripts/prepare.sh
exec node_modules/.bin/vitest run "$@"
