# shellcheck shell=bash
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
here=$ACS_SOURCE/tests/loading
flags=(-O2 -D_GNU_SOURCE -fPIC "-I$ACS_SOURCE/tests" -idirafter "$ACS_SOURCE/libunwind-acs/include")

# What several tests of a script use is built once, here.
built=$(mktemp -d)
trap 'rm -r "$built"' EXIT

# The C library's own toolchain, with no unwinder of LLVM's.
plain-cc() { stock-clang -Qunused-arguments --unwindlib=none "$@"; }

# library COMPILER OUTPUT SOURCE [FLAG...]
library() { "$1" "${flags[@]}" -shared "$here/$3" -o "$2" "${@:4}"; }

# scenarios COMPILER OUTPUT SOURCE [FLAG...]
scenarios() { "$1" "${flags[@]}" "$here/$3" "$ACS_SOURCE/tests/sysroot/main.c" -o "$2" "${@:4}"; }

# expect_ok [OPTION...] PROGRAM SCENARIO
expect_ok() { expect_equal "$(acs-run --env "LD_LIBRARY_PATH=.:$built" "$@")" ok; }
