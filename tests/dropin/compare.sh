# shellcheck shell=bash
# Compares a program on the stock runtime with the same program on ours.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

# outcome_of ARGUMENT... prints what acs-run prints, and its exit status.
outcome_of() {
  local status=0
  acs-run "$@" 2>&1 || status=$?
  echo "exit status $status"
}

# expect_as_stock PART STOCK PROTECTED [ARGUMENT...]
# The stock program prints PART among other things. It does exactly the same with our libraries in
# place of its own, and so does the protected build.
expect_as_stock() {
  local part=$1 stock=$PROGRAMS/$2 protected=$PROGRAMS/$3
  local ours=(--env "LD_LIBRARY_PATH=$ACS_LIBRARIES")
  shift 3
  expect_not_in "$(acs-run --env LD_TRACE_LOADED_OBJECTS=1 "$stock")" libunwind-acs
  expect_in "$(acs-run --env LD_TRACE_LOADED_OBJECTS=1 "${ours[@]}" "$stock")" libunwind-acs
  outcome_of "$stock" "$@" >expected
  expect_in "$(<expected)" "$part"
  outcome_of "${ours[@]}" "$stock" "$@" | diff -u expected -
  outcome_of "$protected" "$@" | diff -u expected -
}
