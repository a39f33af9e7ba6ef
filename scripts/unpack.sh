# shellcheck shell=bash
# shellcheck disable=SC2154 # common.sh sets what this file does not.
# Sourced after common.sh by the scripts that unpack Debian's packages instead of installing them.
# They need no root and leave the system's apt state alone.

# open_suite SUITE ARCHITECTURE CACHE chooses where `unpack` gets its packages.
open_suite() {
  suite=$1
  architecture=$2
  cache=$(realpath -m "${ACS_DOWNLOAD_CACHE:-$3}/$suite-$architecture")
  mkdir -p "$cache"
  exec 9>"$cache/lock"
  flock 9
}

private_apt() {
  local sources=()
  # The machine's own sources include its security updates.
  if [[ $suite != "$(debian_codename)" ]]; then
    sources=(-o Dir::Etc::SourceList="$cache/sources.list" -o Dir::Etc::SourceParts=/dev/null)
  fi
  apt-get -q -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" \
    -o Debug::NoLocking=1 -o Dir::State::lists="$cache/lists" -o Dir::State::status=/dev/null \
    -o Dir::Cache="$cache/apt" -o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none \
    "${sources[@]}" "$@" >&2
}

# A file enters the cache only when it is whole, so an interrupted run can be repeated.
download() {
  local mirror
  is_supported_host || die "packages can only be fetched on $supported_hosts; set ACS_ARM64_LLVM"
  say "Downloading from $suite for $architecture: $*"
  rm -rf "$cache/partial"
  mkdir -p "$cache/partial" "$cache/lists/partial" "$cache/apt"
  if [[ $suite != "$(debian_codename)" ]]; then
    mirror=$(debian_mirror)
    echo "deb [signed-by=$debian_keyring] $mirror $suite main" >"$cache/sources.list"
  fi
  private_apt update || say "Some package lists could not be updated"
  (cd "$cache/partial" && private_apt download "$@") || die "cannot download $* from $suite"
  mv "$cache"/partial/*.deb "$cache"
}

# unpack FOLDER PACKAGE... skips the packages that are there already.
unpack() {
  local folder=$1 package files wanted=() absent=()
  shift
  for package; do
    [[ ! -e $folder/.unpacked/$package ]] || continue
    wanted+=("$package")
    files=("$cache/$package"_*.deb)
    [[ -f ${files[0]} ]] || absent+=("$package")
  done
  [[ ${#absent[@]} -eq 0 ]] || download "${absent[@]}"

  mkdir -p "$folder/.unpacked"
  for package in "${wanted[@]}"; do
    files=("$cache/$package"_*.deb)
    dpkg-deb -x "${files[-1]}" "$folder"
    # A kernel's name changes with each update, so the list has the package that points to it.
    if [[ $package == linux-image-[a-z]* ]]; then
      unpack "$folder" "$(dpkg-deb --field "${files[-1]}" Depends |
        grep -o 'linux-image-[^ ,]*' | head -n 1)"
    fi
    touch "$folder/.unpacked/$package"
  done
}
