#!/bin/sh
set -eu
cd "$(dirname "$0")/.."
sh scripts/system-packages.sh demo
sh scripts/set-up.sh
exec node bin/consort.js demo "$@"
