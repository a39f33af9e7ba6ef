# shellcheck shell=bash
# Sourced by the other scripts.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${ACS_BUILD_DIR:-$root/build}
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf '%s: error: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

# Prints the comment at the top of the calling script and exits, if that was asked for.
offer_help() {
  if [[ ${1-} == --help || ${1-} == -h ]]; then
    sed -n '2,/^[^#]/{/shellcheck/d;s/^# \?//p}' "$0"
    exit 0
  fi
}

is_debian_12() { grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release; }

# packages_in GROUP... prints the groups' entries in packages.txt.
packages_in() {
  local group
  for group; do
    awk -v group="$group" '$1 == group { print $2 }' "$root/scripts/packages.txt"
  done | sort -u
}

# Builds the toolchain and configures the tests, which it leaves unbuilt.
build_with_tests() {
  "$root/scripts/install-packages" build test
  if grep -qsx 'ACS_BUILD_TESTS:BOOL=ON' "$build/CMakeCache.txt"; then
    "$root/scripts/build"
  else
    "$root/scripts/build" -DACS_BUILD_TESTS=ON
  fi
}
