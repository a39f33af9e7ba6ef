# shellcheck shell=bash
# shellcheck disable=SC2034 # For the scripts that source this.
# The two sides of the comparison.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
here=$ACS_SOURCE/tests/comparison
corpus=$here/corpus

# use_toolchain stock|ours clang|gcc [FLAG...] sets the arrays cc and cplusplus, and ar.
# The stock compilers get the drivers' defaults: for clang, lld, libgcc, and libc++ unless a flag
# says otherwise.
use_toolchain() {
  local flags=()
  ar=llvm-ar
  [[ $2 == clang ]] || ar=aarch64-linux-gnu-gcc-ar
  case $1-$2-${*:3} in
    ours-clang*) cc=(acs-clang) cplusplus=(acs-clang++) ;;
    ours-gcc*) cc=(acs-gcc) cplusplus=(acs-g++) ;;
    stock-gcc*)
      cc=(aarch64-linux-gnu-gcc) cplusplus=(aarch64-linux-gnu-g++)
      flags=("-B$(dirname "$(command -v ld.lld)")/")
      ;;
    *-stdlib=libstdc++*)
      cc=(clang) cplusplus=(clang++)
      flags=(--target=aarch64-linux-gnu -fuse-ld=lld "-resource-dir=$ACS_PREFIX/lib/acs/clang")
      ;;
    *)
      # stock-clang's run path would make a static PIE crash.
      grep -v rpath "$ACS_PREFIX/stock/stock.cfg" >stock.cfg
      cc=(clang) cplusplus=(clang++)
      flags=("--config=$PWD/stock.cfg" --rtlib=libgcc --unwindlib=libgcc)
      ;;
  esac
  cc+=("${flags[@]}")
  cplusplus+=("${flags[@]}")
}
