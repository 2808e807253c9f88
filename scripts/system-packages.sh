#!/bin/sh
# Installs the Debian packages that the tests need, or lists them where it cannot. With "demo", only those
# that the demo cannot do without.
set -eu
PATH="$PATH:/usr/local/sbin:/usr/sbin"
has() { command -v "$1" >/dev/null 2>&1; }
has_ns3() { [ -n "${NS3_PREFIX:-}" ] || [ -e /usr/include/ns3/simulator.h ] || [ -e /usr/local/include/ns3/simulator.h ]; }
has_simgrid() { [ -n "${SIMGRID_PREFIX:-}" ] || [ -e /usr/include/simgrid/s4u.hpp ] || [ -e /usr/local/include/simgrid/s4u.hpp ]; }
has_cvode() { [ -n "${CONSORT_CVODE:-}" ] || ldconfig -p 2>/dev/null | grep -q 'libsundials_cvode\.so\.6 '; }

missing=
if [ "${1:-}" = demo ]; then
  [ -n "${CC:-}" ] || has cc || has gcc || has clang || missing=" gcc libc6-dev"
else
  { has cc && has c++; } || missing="$missing build-essential"
  has python3 || missing="$missing python3"
  has_ns3 || missing="$missing libns3-dev"
  has_simgrid || missing="$missing libsimgrid-dev"
  has_cvode || missing="$missing libsundials-cvode6"
  has openssl || missing="$missing openssl"
  [ "$(uname)" != Linux ] || has ip || missing="$missing iproute2"
  has nats-server || missing="$missing nats-server"
  [ -n "${CONSORT_CHROMIUM:-}" ] || has chromium || has chromium-browser || missing="$missing chromium fonts-dejavu-core"
fi
[ -n "$missing" ] || exit 0

if has apt-get; then
  install="export DEBIAN_FRONTEND=noninteractive; apt-get update -qq && apt-get install -y -qq --no-install-recommends$missing"
  echo "Installing:$missing" >&2
  if [ "$(id -u)" = 0 ]; then
    sh -c "$install" >&2 && exit 0
  elif has sudo && { [ -t 0 ] || sudo -n true 2>/dev/null; }; then
    sudo sh -c "$install" >&2 && exit 0
  fi
fi
echo "This needs these Debian packages, or your system's equivalents:$missing" >&2
echo "Install them (sudo apt-get install$missing) and try again." >&2
exit 1
