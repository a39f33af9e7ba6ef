# shellcheck shell=bash
# "old" is the released toolchain or what it built, and "new" is today's.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"
old_prefix=$ACS_RELEASE/build
old_libraries=$old_prefix/${ACS_LIBRARIES#"$ACS_PREFIX/"}

old() { "$old_prefix/bin/$1" "${@:2}"; }
new() { "$ACS_PREFIX/bin/$1" "${@:2}"; }

# run_on_new_runtime PROGRAM [ARGUMENT...] makes sure that it loads no library of the release.
run_on_new_runtime() {
  local run=(acs-run --env "LD_LIBRARY_PATH=$ACS_LIBRARIES") loaded
  loaded=$("${run[@]}" --env LD_TRACE_LOADED_OBJECTS=1 "$1")
  expect_in "$loaded" "$ACS_LIBRARIES/libunwind-acs.so.1"
  expect_not_in "$loaded" "$old_libraries"
  "${run[@]}" "$@"
}
