#!/bin/sh
set -eu
cd "$(dirname "$0")/.."
sh scripts/prepare.sh
exec node bin/consort.js demo "$@"
