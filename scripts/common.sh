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

# shellcheck disable=SC2034 # For the scripts that source this one.
supported_hosts="Debian 12 or 13" debian_keyring=/usr/share/keyrings/debian-archive-keyring.gpg

debian_codename() { sed -n 's/^VERSION_CODENAME=//p' /etc/os-release 2>/dev/null || true; }

is_supported_host() { [[ $(debian_codename) =~ ^(bookworm|trixie)$ ]]; }

# Prints the mirror from which this machine's apt takes its own release.
debian_mirror() {
  # shellcheck disable=SC2016 # apt expands these.
  apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' |
    grep -E "^($(debian_codename)|(old)*stable) " | awk 'NR == 1 { print $2 }' ||
    die "apt's sources name no mirror of Debian $(debian_codename)"
}

# packages_in GROUP... prints the groups' entries in packages.txt that are for this release.
packages_in() {
  local group release=bookworm
  ! is_supported_host || release=$(debian_codename)
  for group; do
    awk -v group="$group" -v release="$release" \
      '$1 == group && (NF == 2 || $3 == release) { print $2 }' "$root/scripts/packages.txt"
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
