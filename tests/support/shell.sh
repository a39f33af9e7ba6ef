# shellcheck shell=bash
# For tests of commands. A script sources this, defines functions named test_*, and ends with
# `run_tests "$@"`. Each function runs in an empty folder, and fails at its first failing command.
set -euo pipefail
ulimit -c 0
sample=$ACS_SOURCE/tests/support/sample

fail() {
  printf 'FAILED: %s\n' "$*" >&2
  exit 1
}

# expect_equal ACTUAL EXPECTED
expect_equal() { [[ $1 == "$2" ]] || fail "expected '$2', got '$1'"; }

# expect_in TEXT PART, and its opposite. An empty TEXT means that its command went wrong.
expect_in() { [[ $1 == *"$2"* ]] || fail "expected '$2' in: $1"; }
expect_not_in() { [[ -n $1 && $1 != *"$2"* ]] || fail "expected some text without '$2': $1"; }

# expect_error MESSAGE COMMAND...: the command fails and says MESSAGE.
expect_error() {
  local output
  if output=$("${@:2}" 2>&1); then
    fail "succeeded: ${*:2}"
  fi
  expect_in "$output" "$1"
}

# expect_quiet COMMAND...: the command succeeds and says nothing.
expect_quiet() {
  local output
  output=$("$@" 2>&1) || fail "$*: $output"
  expect_equal "$output" ""
}

# mode_of FILE FUNCTION prints the chain mode that the function's instructions show.
mode_of() {
  local code
  code=$(llvm-objdump --disassemble-symbols="$2" --mattr=+pauth "$1")
  expect_in "$code" "<$2>:"
  case $code in
    *pacga*) echo wide ;;
    *pacia*eor*) echo masked ;;
    *pacia*) echo nomask ;;
    *) echo none ;;
  esac
}

# needed_by FILE prints its DT_NEEDED entries on one line, in order.
needed_by() { llvm-readelf -d "$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p' | xargs; }

# expect_sample_works COMMAND...: the sample throws and jumps.
expect_sample_works() { expect_equal "$("$@")" "caught 42, jumped 7"; }

# expect_sample_protected COMMAND...: it also refuses to jump to an expired buffer.
expect_sample_protected() {
  expect_sample_works "$@"
  expect_error "acs: " "$@" expired
}

# build_sample OUTPUT [FLAG...]
build_sample() {
  acs-clang++ -O1 "${@:2}" -x c "$sample/jump.c" -x none "$sample/throw.cpp" "$sample/main.cpp" -o "$1"
}

# run_tests [NAME...] runs the named functions, or all of them.
run_tests() {
  local names=("$@") name scratch status failures=0
  [[ $# -gt 0 ]] || mapfile -t names < <(compgen -A function test_)
  [[ ${#names[@]} -gt 0 ]] || fail "no tests"
  for name in "${names[@]}"; do
    scratch=$(mktemp -d)
    # Not in a condition, where the shell would ignore failures inside the function.
    set +e
    (
      set -eE
      trap 'echo "FAILED: ${BASH_SOURCE[0]##*/}:$LINENO: $BASH_COMMAND" >&2' ERR
      cd "$scratch"
      "$name"
    ) >"$scratch.log" 2>&1
    status=$?
    set -e
    if [[ $status -eq 0 ]]; then
      echo "ok     $name"
    else
      echo "FAILED $name"
      tail -n 40 "$scratch.log"
      failures=$((failures + 1))
    fi
    rm -rf "$scratch" "$scratch.log"
  done
  [[ $failures -eq 0 ]]
}
