#!/bin/bash
# Runs the sh blocks of the README and of the getting-started page.
# shellcheck source=tests/install/build_systems.sh
source "$ACS_SOURCE/tests/install/build_systems.sh"

# The checkout as the reader has it, with a project and a program of their own.
prepare_reader() {
  leave_checkout
  mv project my-project
  printf '#include <cstdio>\nint main() { try { throw 1; } catch (int) { puts("hi"); } }\n' >app.cpp
  ln -s "$ACS_PREFIX" build
  [[ ! -d $ACS_SOURCE/examples ]] || cp -r "$ACS_SOURCE/examples" .
  mkdir home scripts
  export HOME=$PWD/home
  # These scripts build this very folder or run this very test, so they only show their help.
  for script in "$ACS_SOURCE"/scripts/*; do
    [[ -f $script && -x $script ]] || continue
    printf '#!/bin/bash\nexec %q --help\n' "$script" >"scripts/${script##*/}"
    chmod +x "scripts/${script##*/}"
  done
}

run_page() {
  prepare_reader
  awk '/^```/ { inside = $0 == "```sh"; next } inside' "$ACS_SOURCE/$1" >commands
  expect_in "$(cat commands)" acs-run
  bash -eux -o pipefail commands
}

test_readme() { run_page README.md; }

test_getting_started() {
  run_page docs/getting-started.md
  for program in out-cmake/main out-meson/main out-autotools/root/bin/main; do
    expect_built_by "$HOME/acs" $program
  done
  # libtool links a C++ library with -nostdlib.
  expect_in "$(needed_by out-autotools/root/lib/libsample.so)" libunwind-acs.so.1
}

run_tests "$@"
