# shellcheck shell=bash
# For tests that need more of QEMU than the host's may have. Each function puts a qemu-aarch64 of
# its choice first on PATH, where acs-run finds it.

fetch_system() { ACS_BUILD_DIR=$ACS_PREFIX "$ACS_SOURCE/scripts/fetch-system" "$@"; }

use_qemu_of() {
  fetch_system "$1" qemu
  PATH=$ACS_PREFIX/systems/$1/bin:$PATH
}

# Debian 13's cannot load a plugin, nor change its page size.
use_qemu_7() { [[ $(qemu-aarch64 --version) == *"version 7."* ]] || use_qemu_of bookworm; }

use_page_size() {
  use_qemu_7
  export QEMU_PAGESIZE=$1
}

# use_libraries_of SUITE leaves a folder in the current one.
use_libraries_of() {
  fetch_system "$1" libraries
  mkdir qemu
  # acs-run's first two arguments name its own sysroot.
  # shellcheck disable=SC2016 # The wrapper expands it.
  printf '#!/bin/bash\nexec %q -L %q "${@:3}"\n' "$(command -v qemu-aarch64)" \
    "$ACS_PREFIX/systems/$1/sysroot" >qemu/qemu-aarch64
  chmod +x qemu/qemu-aarch64
  PATH=$PWD/qemu:$PATH
}
