#!/bin/bash
# The recipe for Rust.
# shellcheck source=tests/recipes/page.sh
source "$ACS_SOURCE/tests/recipes/page.sh"

# prepare_recipe [SCRIPT] writes the recipe, edited by sed. Its rustc is Debian's, with the standard
# library that was unpacked below.
prepare_recipe() {
  cp "$ACS_SOURCE"/tests/recipes/rust/* .
  printf 'rustc() { /usr/bin/rustc --sysroot %q "$@"; }\n' "$standard_library/usr" >recipe
  code_of Rust | sed "${1-}" >>recipe
}

expect_panic_is_caught() { expect_in "$("$@")" "caught: true, destructors: 2"; }

expect_overwrite_is_stopped() {
  expect_equal "$(mode_of app overwrites_its_return_address) $(mode_of app through_cxx)" "wide wide"
  expect_error "acs: broken link on return" acs-run ./app overwrite
}

test_crate_and_standard_library_are_protected() {
  prepare_recipe
  bash -eu recipe >output
  expect_panic_is_caught cat output
  expect_overwrite_is_stopped
}

test_standard_library_needs_fat_lto() {
  prepare_recipe 's/-Clto=fat//'
  expect_error _3std bash -eu recipe
  expect_panic_is_caught acs-run ./app
  expect_overwrite_is_stopped
}

test_overwrite_diverts_the_program_without_the_flag() {
  prepare_recipe 's/-Clto=fat//; s/-Clink-arg=-facs-all-bitcode//'
  expect_error GAP bash -eu recipe
  expect_panic_is_caught acs-run ./app
  expect_in "$(acs-run ./app overwrite)" diverted
}

# The library must be of the compiler's own build, so neither an old copy nor an old download serves.
scratch_root=$(mktemp -d)
trap 'rm -r "$scratch_root"' EXIT
standard_library=$scratch_root/arm64
"$ACS_SOURCE/scripts/install-packages" rust
env -u ACS_DOWNLOAD_CACHE "$ACS_SOURCE/scripts/fetch-arm64" "$standard_library" rust
run_tests "$@"
